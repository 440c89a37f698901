package batch

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"

	"github.com/qrace/qrace/bench/journal"
	"github.com/qrace/qrace/qbf"
)

// index finds rows in the journal. It holds positions only, so that a long journal takes little memory.
type index struct {
	// runs has the last row of each instance, solver and configuration.
	runs map[digest]journal.Position
	// lookalikes has the last row of each base name and size.
	lookalikes map[digest]journal.Position
	// configurations has the digest of each solver's last row.
	configurations map[string]string
}

func newIndex() index {
	return index{map[digest]journal.Position{}, map[digest]journal.Position{}, map[string]string{}}
}

func (x *index) add(row journal.Row, at journal.Position) {
	x.runs[keyOf(row)] = at
	x.lookalikes[looks(row.Instance, row.Size)] = at
	x.configurations[row.Solver] = row.Configuration.Digest
}

func looks(path string, size int64) digest {
	return digestOf(filepath.Base(path), strconv.FormatInt(size, 10))
}

// withoutHeld answers the tasks that the journal can, and returns the rest.
func (b *Batch) withoutHeld(ctx context.Context, tasks []*task, report func(Result) error) ([]*task, error) {
	var rest []*task
	warned, heirs := map[string]bool{}, map[string]string{}
	for _, t := range tasks {
		if ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		name := t.Solver.Name
		if last, used := b.index.configurations[name]; used && last != t.Solver.Digest && !warned[name] {
			warned[name] = true
			b.options.Log.Warn().Msgf("the journal's last row for %s has another configuration; "+
				"reports show the latest row under each name, so use --name to keep both", name)
		}
		if err := b.recognise(t, heirs); err != nil {
			return nil, err
		}
		answered, err := b.answerIfHeld(t, true, report)
		if err != nil {
			return nil, err
		}
		if !answered {
			rest = append(rest, t)
		}
	}
	return rest, nil
}

// recognise looks for rows of a new task's file. They give its features, and the name under which
// the journal knows it if it has moved. heirs has the file that took over each such name.
func (b *Batch) recognise(t *task, heirs map[string]string) error {
	if _, known := b.index.runs[t.key()]; known || len(b.index.runs) == 0 {
		return nil
	}
	info, err := os.Stat(t.File)
	if err != nil {
		return nil
	}
	at, found := b.index.lookalikes[looks(t.File, info.Size())]
	if !found {
		return nil
	}
	row, err := b.journal.At(at)
	if err != nil {
		return err
	}
	if heir, taken := heirs[row.Instance]; !taken || heir == t.File {
		if _, err := os.Lstat(row.Instance); errors.Is(err, fs.ErrNotExist) && stillHolds(t.File, row.Content) {
			t.Instance, heirs[row.Instance] = row.Instance, t.File
		}
	}
	if row.Size > inlineSize {
		t.Features, t.FeaturesHash = row.Features, row.Hash
	}
	return nil
}

// answerIfHeld reports the journal's row for a task, unless the task has to run.
func (b *Batch) answerIfHeld(t *task, held bool, report func(Result) error) (bool, error) {
	at, found := b.index.runs[t.key()]
	if !found {
		return false, nil
	}
	row, err := b.journal.At(at)
	if err != nil || !stillHolds(t.File, row.Content) {
		return false, err
	}
	if b.options.Retry.repeats(row, t.Limits) {
		t.Retried, t.Features, t.FeaturesHash = true, row.Features, row.Hash
		return false, nil
	}
	return true, t.answer(row, held, report)
}

func (r Retry) repeats(row journal.Row, limits journal.Limits) bool {
	longer := looser(limits.Seconds, row.Limits.Seconds) != row.Limits.Seconds
	// The default share of memory varies from minute to minute, so only a stated limit counts as higher.
	larger := limits.Memory > row.Limits.Memory
	switch {
	case row.Verdict != qbf.Unknown || r == RetryNever:
		return false
	case r == RetryHigher:
		return row.Failure == journal.Timeout && longer || row.Failure == journal.Memory && larger
	case row.Retried && (row.Failure == journal.Timeout || row.Failure == journal.Memory):
		return longer || larger || limits.Cores > row.Limits.Cores
	}
	return true
}
