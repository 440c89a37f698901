package portfolio

import (
	"cmp"
	"context"
	"flag"
	"fmt"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/internal/race/split"
	"github.com/qrace/qrace/qbf"
)

var wholeLimit = flag.Duration("whole", 5*time.Minute, "BenchmarkSplit: the time limit of the race on the whole formula")

// replayedWorker has a clock of its own, which counts only the real time of its parts.
type replayedWorker struct {
	clock time.Duration
	part  *split.Part
	race  *race
	limit time.Duration
	stop  context.CancelFunc

	resume chan struct{}
	paused chan *Result // nil while the race goes on
}

// replay runs a split on one core as if it had so many. The worker whose clock is furthest behind always has the next turn.
// It returns the time on the clock that decides the tree, unless all pass a limit.
func replay(ctx context.Context, f *qbf.Formula, workers int, limit time.Duration) (time.Duration, *split.Tree) {
	tree, crew := split.New(f), make([]*replayedWorker, workers)
	c := work.Must(Options{Jobs: 1, Witness: true}.resolve(Engines()))
	for i := range crew {
		crew[i] = &replayedWorker{resume: make(chan struct{}), paused: make(chan *Result)}
		defer crew[i].end()
	}
	for {
		w := slices.MinFunc(crew, func(a, b *replayedWorker) int { return cmp.Compare(a.clock, b.clock) })
		if w.clock >= limit {
			return limit, tree
		}
		began := time.Now()
		if w.part == nil && !w.start(ctx, tree, workers, c) {
			w.clock += idlePeriod / 4
		} else if result := w.turn(); result != nil {
			if result.Verdict != qbf.Unknown {
				c.favourite = new(favouriteOf(*result))
			}
			tree.Finish(w.part.ID, outcomeOf(*result, w.race.elapsed()))
			w.part = nil
		} else if w.race.elapsed() > w.limit {
			w.stop()
		}
		if w.clock += time.Since(began); tree.Verdict() != qbf.Unknown {
			return w.clock, tree
		}
	}
}

func (w *replayedWorker) start(ctx context.Context, tree *split.Tree, workers int, c config) bool {
	const turnTime = 100 * time.Millisecond
	ctx, w.stop = context.WithCancel(ctx)
	if w.part, w.limit = tree.Take(split.Crew{Workers: workers, Elapsed: w.clock, Meter: new(work.Meter)}, w.stop); w.part == nil {
		w.stop()
		return false
	}
	var since time.Time
	c.turn = func() error {
		if time.Since(since) > turnTime {
			w.paused <- nil
			<-w.resume
			since = time.Now()
		}
		return nil
	}
	w.race = newRace(ctx, tree.Formula().Substitute(w.part.Cube()), c)
	w.race.horizon = w.limit
	go func() {
		<-w.resume
		since = time.Now()
		w.paused <- new(work.Must(w.race.run(ctx)))
	}()
	return true
}

func (w *replayedWorker) turn() *Result {
	w.resume <- struct{}{}
	return <-w.paused
}

func (w *replayedWorker) end() {
	if w.part != nil {
		for w.stop(); w.turn() == nil; {
			continue
		}
	}
}

// BenchmarkSplit simulates a split of the files that follow -args, of which one core has the whole formula.
func BenchmarkSplit(b *testing.B) {
	if flag.NArg() == 0 {
		b.Skip("no files after -args")
	}
	for _, path := range flag.Args() {
		f := work.Must(qbf.ReadFile(path, qbf.ReadOptions{}))
		ctx, cancel := context.WithTimeout(b.Context(), *wholeLimit)
		whole := work.Must(runRace(ctx, f, work.Must(Options{Jobs: 1}.resolve(Engines()))))
		cancel()
		for _, cores := range []int{2, 8, 64} {
			b.Run(fmt.Sprint(cores, "/", filepath.Base(path)), func(b *testing.B) {
				// Much below a gain of cores/32, the many workers would take all day.
				took, tree := replay(b.Context(), f, cores-1, whole.Elapsed/time.Duration(max(cores/32, 1)))
				if verdict := tree.Verdict(); verdict == qbf.Unknown {
					took = whole.Elapsed
				} else if verdict != whole.Verdict && whole.Reason == nil {
					b.Fatalf("the parts are %v, and the whole is %v", verdict, whole.Verdict)
				}
				b.Logf("whole: %v in %.1f s; split: %.1f s; %v", whole.Verdict, whole.Elapsed.Seconds(), took.Seconds(), tree.Progress())
				b.ReportMetric(whole.Elapsed.Seconds()/took.Seconds(), "x")
			})
		}
	}
}
