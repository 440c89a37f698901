package solutions

import (
	"cmp"
	"context"
	"errors"
	"math/big"
	"time"

	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/internal/race/memory"
	"github.com/qrace/qrace/internal/race/pool"
	"github.com/qrace/qrace/internal/race/session"
	"github.com/qrace/qrace/internal/race/source"
	"github.com/qrace/qrace/qbf"
)

// Method names a way to find all solutions.
type Method string

// The methods.
const (
	Diagram Method = source.Diagram
	Search  Method = source.Search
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
func Find(ctx context.Context, task Task) (result Result) {
	// Nobody watches this supervisor, since the search's races drop their own racers.
	p := pool.New(ctx, pool.Limits{Cores: task.Jobs, Memory: task.Memory, Supervisor: memory.NewSupervisor(task.Memory)})
	defer p.Close()
	p.Hold(func() {
		p.Start()
		result = findIn(ctx, p, &task)
	})
	return result
}

func findIn(ctx context.Context, p *pool.Pool, task *Task) Result {
	// The diagram is the first to give way when memory is short.
	builder := &attempt{Task: p.Join(pool.Need{Share: 1, Ceiling: task.Memory / 4 * 3}), method: Diagram}
	searcher := &attempt{Task: p.Join(pool.Need{Share: 1}), method: Search}
	var all *winningSet
	built := make(chan struct{})
	p.Go(func() {
		defer close(built)
		if task.Without != Diagram {
			all = builder.build(task)
		}
		if all == nil {
			builder.Close()
		} else {
			searcher.Cancel(errOvertaken)
		}
	})

	out := newReporter(ctx, task)
	s := &search{Task: task, out: out, ctx: searcher.Context(), rivalDone: built, frontier: frontier{{}}}
	if task.Without != Search {
		searcher.note(searcher.Run(func() { s.run(work.NewMeter(searcher)) }))
	}
	searcher.Close()
	isSearched := len(s.frontier) == 0
	if isSearched || errors.Is(searcher.err, ErrStopped) {
		p.Stop(cmp.Or(searcher.err, errOvertaken))
	}
	<-built

	result := Result{Count: out.count, By: Search}
	switch {
	case isSearched:
	case p.Context().Err() != nil:
		result.Reason = context.Cause(p.Context())
	case all != nil:
		builder.note(work.Run(func() { all.report(out, s.frontier) }))
		result.By, result.Reason = Diagram, builder.err
	default:
		result.Reason = cmp.Or(searcher.err, builder.err)
	}
	if all != nil {
		builder.Close()
	}
	result.Efforts = []Effort{builder.effort(), searcher.effort()}
	return result
}

// attempt is one method's task.
type attempt struct {
	*pool.Task
	method Method
	// err is why its last run ended early, and failure too unless that came from outside.
	err, failure error
}

func (a *attempt) note(err error) {
	a.err = err
	if errors.Is(err, work.ErrMemory) || a.Context().Err() == nil && !errors.Is(err, ErrStopped) {
		a.failure = err
	}
}

// build returns the diagram of all solutions, or nil.
func (a *attempt) build(task *Task) (all *winningSet) {
	err := a.RunGuarded(func() { all = newWinningSet(work.NewMeter(a), task) })
	a.note(cmp.Or(err, context.Cause(a.Context())))
	if a.err != nil {
		return nil
	}
	return all
}

func (a *attempt) effort() Effort {
	return Effort{Method: a.method, Failure: a.failure, Time: a.Used(), Memory: a.Peak()}
}
