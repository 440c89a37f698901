package solutions

import (
	"cmp"
	"context"
	"errors"
	"math/big"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/internal/race/schedule"
	"github.com/qrace/qrace/internal/race/session"
	"github.com/qrace/qrace/qbf"
)

// Method names a way to find all solutions.
type Method string

// The methods.
const (
	Diagram Method = "diagram"
	Search  Method = "search"
)

// ErrStopped is the reason of a list that its visitor ended.
var ErrStopped = errors.New("stopped by the caller")

var errOvertaken = errors.New("the other method has finished")

// Task asks for the assignments of Shown that extend to a winning first move of Player.
type Task struct {
	Formula *qbf.Formula
	// Player owns the outermost block, if there is one.
	Player qbf.Quantifier
	// Shown holds variables of that block, in order.
	Shown []qbf.Var
	// Visit gets a literal for each of Shown, and reports whether to go on. If it is nil, solutions are only counted.
	Visit func([]qbf.Lit) bool
	// Open starts a session.
	Open func(*session.Store) (Session, error)

	Jobs   int
	Memory int64
	Seed   uint64
	// Without names a method that is left out.
	Without Method

	tablesFirst bool // lets tests reach the tables on formulas that brute force can count
}

// Result is what was found.
type Result struct {
	// Count is the number of solutions found, which is all of them if Reason is nil.
	Count  *big.Int
	Reason error
	// By is the method that found the last of them.
	By      Method
	Efforts []Effort
}

// Effort is one method's part.
type Effort struct {
	Method Method
	// Failure is why it gave up. It is nil if the method finished, or was ended from outside.
	Failure error
	Time    time.Duration
	Memory  int64
}

// Find does a task. It calls Visit on the caller's goroutine, and returns when all others have ended.
func Find(ctx context.Context, task Task) Result {
	var group errgroup.Group
	running, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	searching, overtake := context.WithCancelCause(running)
	defer overtake(nil)

	slots := schedule.New(task.Jobs, time.Now)
	// The diagram is the first to give way when memory is short.
	builder, searcher := newHost(running, slots, task.Memory/4*3), newHost(searching, slots, task.Memory)
	var all *winningSet
	built := make(chan struct{})
	group.Go(func() error {
		defer close(built)
		if task.Without == Diagram {
			builder.runner.Leave()
			return nil
		}
		if builder.runWatched(func(meter *work.Meter) { all = newWinningSet(meter, &task) }); builder.err == nil {
			overtake(errOvertaken)
		} else {
			all = nil
			builder.runner.Leave()
		}
		return nil
	})

	out := newReporter(ctx, &task)
	s := &search{Task: &task, out: out, host: searcher, rivalDone: built, frontier: frontier{{}}}
	if task.Without != Search {
		searcher.run(s.run)
	}
	searcher.runner.Leave()
	searched := len(s.frontier) == 0
	if searched || errors.Is(searcher.err, ErrStopped) {
		stop(cmp.Or(searcher.err, errOvertaken))
	}
	_ = group.Wait() // the host keeps the error

	result := Result{Count: out.count, By: Search}
	switch {
	case searched:
	case running.Err() != nil:
		result.Reason = context.Cause(running)
	case all != nil:
		builder.run(func(*work.Meter) { all.report(out, s.frontier) })
		result.By, result.Reason = Diagram, builder.err
	default:
		result.Reason = cmp.Or(searcher.err, builder.err)
	}
	result.Efforts = []Effort{builder.effort(Diagram), searcher.effort(Search)}
	return result
}
