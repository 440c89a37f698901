package batch

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/qrace/qrace/bench/internal/slurm"
	"github.com/qrace/qrace/bench/journal"
)

// Cluster is the Slurm cluster that the commands on the path talk to.
type Cluster struct {
	// Options go to sbatch, one word each, and override what a batch asks for.
	Options []string
}

// Validate refuses the options that a batch sets itself, or that would keep it from working.
func (c Cluster) Validate() error { return slurm.Cluster(c).Validate() }

// Polling slows down, since a controller serves the whole site.
const firstPoll, slowestPoll = 500 * time.Millisecond, 30 * time.Second

// takeUp collects the rows of the journal's submission, and returns it if tasks of it are still active.
func (b *Batch) takeUp(ctx context.Context) (*submission, error) {
	s, err := loadSubmission(b.path)
	if err != nil || s == nil {
		return nil, err
	}
	if s.Closed {
		s.sweep(false)
		return nil, nil
	}
	// The queue comes first: if it is empty, the shards are complete.
	queue, unreachable := s.cluster().Queue(ctx, s.Name)
	if err := b.collect(s, func(journal.Row) error { return nil }); err != nil {
		return nil, err
	}
	switch {
	case ctx.Err() != nil:
		return nil, context.Cause(ctx)
	case unreachable != nil:
		return nil, fmt.Errorf("%w\nThe journal has the shards' rows so far. If no task of %s is left, remove %s and run this again",
			unreachable, s.Name, s.folder)
	case queue.Active > 0:
		return s, nil
	}
	return nil, b.retire(s)
}

// collect copies into the journal the shards' rows that it lacks.
func (b *Batch) collect(s *submission, arrived func(journal.Row) error) error {
	shards, err := journal.Shards(b.path)
	if err != nil {
		return err
	}
	for _, shard := range shards {
		size, err := currentSize(shard)
		if err != nil {
			return err
		}
		if size == s.sizes[shard] {
			continue
		}
		s.sizes[shard] = size
		err = journal.Read(shard, b.warn, func(row journal.Row) error {
			// A submission makes each row once, so one of its name is this row, or that of a task's double.
			if at, found := b.index.runs[keyOf(row)]; found {
				if held, err := b.journal.At(at); err != nil || held.Submission == row.Submission {
					return err
				}
			}
			if err := b.record(row); err != nil {
				return err
			}
			return arrived(row)
		})
		// A node that lost its power may leave a shard of zeros.
		if errors.Is(err, journal.ErrNotJournal) {
			b.warn(err)
		} else if err != nil {
			return err
		}
	}
	return nil
}

// currentSize opens the file, since NFS may otherwise answer from its cache.
func currentSize(path string) (int64, error) {
	file, err := os.Open(path)
	if err != nil {
		return 0, err
	}
	defer file.Close()
	return file.Seek(0, io.SeekEnd)
}

// retire removes a submission's shards once their rows are safe in the journal.
func (b *Batch) retire(s *submission) error {
	if err := b.journal.Sync(); err != nil {
		return err
	}
	s.Closed = true
	if err := s.save(); err != nil {
		return err
	}
	s.sweep(false)
	return nil
}

// await collects rows until no task is active.
func (b *Batch) await(ctx context.Context, s *submission, arrived func(journal.Row) error) error {
	failing, stuck := false, false
	for began := time.Now(); ; {
		queue, unreachable := s.cluster().Queue(ctx, s.Name)
		if err := b.collect(s, arrived); err != nil {
			return err
		}
		if unreachable == nil && queue.Active == 0 {
			return b.retire(s)
		}
		// Controllers restart, and the tasks run on meanwhile.
		if unreachable != nil && !failing && ctx.Err() == nil {
			b.warn(fmt.Errorf("still waiting: %w", unreachable))
		}
		failing = unreachable != nil
		if queue.Stuck != "" && !stuck {
			b.warn(fmt.Errorf("some tasks of %s will not start by themselves: %s", s.Name, queue.Stuck))
		}
		stuck = queue.Stuck != ""
		if err := pause(ctx, min(firstPoll+time.Since(began)/20, slowestPoll)); err != nil {
			return err
		}
	}
}

func (b *Batch) runOnCluster(ctx context.Context, earlier *submission, tasks []*task, report func(Result) error) error {
	open := make(map[digest]*task, len(tasks))
	for _, t := range tasks {
		open[t.key()] = t
	}
	if earlier != nil {
		b.options.Log.Info().Msgf("the tasks of %s are still in the queue; what they leave is submitted only after them", earlier.Name)
		if b.options.Detach {
			return nil
		}
		if err := b.attach(ctx, earlier, open, report); err != nil {
			return err
		}
		tasks = slices.DeleteFunc(tasks, func(t *task) bool { return open[t.key()] == nil })
	}
	if len(tasks) == 0 {
		return nil
	}
	s, err := b.submit(ctx, tasks)
	if err != nil || b.options.Detach {
		return err
	}
	err = b.await(ctx, s, func(row journal.Row) error {
		t := open[keyOf(row)]
		if delete(open, keyOf(row)); t == nil {
			return nil
		}
		return t.answer(row, false, report)
	})
	if err == nil && len(open) > 0 {
		return fmt.Errorf("%w: the Slurm tasks ended %d short; any logs are in %s", ErrIncomplete, len(open), s.folder)
	}
	return err
}

// attach waits for an earlier submission, whose rows may or may not answer the open tasks.
func (b *Batch) attach(ctx context.Context, s *submission, open map[digest]*task, report func(Result) error) error {
	cancelledBefore := exists(s.file(cancelledFile))
	err := b.await(ctx, s, func(row journal.Row) error {
		t := open[keyOf(row)]
		if t == nil {
			return nil
		}
		answered, err := b.answerIfHeld(t, false, report)
		if answered {
			delete(open, keyOf(row))
		}
		return err
	})
	if err == nil && len(open) > 0 && !cancelledBefore && exists(s.file(cancelledFile)) {
		return fmt.Errorf("%w: the Slurm tasks were cancelled %d short", ErrIncomplete, len(open))
	}
	return err
}

func (b *Batch) submit(ctx context.Context, tasks []*task) (*submission, error) {
	cluster := slurm.Cluster(*b.options.Slurm)
	if err := cluster.Validate(); err != nil {
		return nil, err
	}
	capacity, err := cluster.Capacity(ctx)
	if err != nil {
		return nil, err
	}
	s, err := newSubmission(b.path, cluster, len(tasks))
	if err != nil {
		return nil, err
	}
	r := b.runner()
	r.Submission, r.Parallel = s.Name, cmp.Or(r.Parallel, 1)
	chunks := deal(tasks, chunkCount(tasks, b.options.Chunk, r.Parallel, capacity))
	for number, tasks := range chunks {
		if err := (chunk{r, tasks}).save(s.folder, number); err != nil {
			return nil, err
		}
	}
	jobs, err := cluster.Submit(ctx, capacity, slurm.Work{
		Name: s.Name, Command: []string{r.Executable, ChildCommand, chunkRole, s.folder, s.Name},
		Tasks: len(chunks), Folder: s.folder, Needs: needs(chunks, r.Parallel),
	})
	if err != nil {
		if len(jobs) > 0 {
			err = fmt.Errorf("%w\nJobs %s are queued; running this again waits for them and submits the rest", err, strings.Join(jobs, ", "))
		}
		return nil, err
	}
	b.options.Log.Info().Msgf("submitted %d runs in %d tasks as %s: job %s", len(tasks), len(chunks), s.Name, strings.Join(jobs, ", "))
	return s, nil
}
