package buckets

import (
	"errors"
	"math"
	"slices"

	"github.com/qrace/qrace/ddkernel"
	"github.com/qrace/qrace/engines"
	"github.com/qrace/qrace/internal/diagram"
	"github.com/qrace/qrace/internal/work"
	"github.com/qrace/qrace/qbf"
)

// Method is what an engine adds to the driver.
type Method[D ~uint32] struct {
	// Strategies are tried in turn. The first should be the one that was given to [Options].
	Strategies []Strategy
	// NewAlgebra is called for each run, and declares its memory to that run's meter.
	NewAlgebra func(*work.Meter, *diagram.Layout, ddkernel.Config) Algebra[D]
}

var errStalled = errors.New("run over its budget")

// budget is the host of one run. It knows what the run holds, so that a restart can give it back.
type budget struct {
	meter       *work.Meter
	checkpoints int
	held        int64
	cancelled   bool
}

// Checkpoint implements work.Host.
func (b *budget) Checkpoint() error {
	if err := b.meter.Checkpoint(); err != nil {
		b.cancelled = true
		return err
	}
	if b.checkpoints--; b.checkpoints < 0 {
		return errStalled
	}
	return nil
}

// Reserve implements work.Host.
func (b *budget) Reserve(bytes int64) error {
	err := b.meter.Reserve(bytes)
	if err == nil {
		b.held += bytes
	}
	return err
}

// Release implements work.Host.
func (b *budget) Release(bytes int64) {
	b.held -= bytes
	b.meter.Release(bytes)
}

// Solve decides a task whose option table includes [Options].
//
// A formula that takes one strategy a moment often takes the next for ever, and nothing cheap tells
// which. So they take turns from scratch, with budgets that grow; one that runs out of memory drops out.
func Solve[D ~uint32](task engines.Task, method Method[D]) engines.Answer {
	diagram.CheckSize(task.Formula)
	turns, checkpoints := []Strategy{readStrategy(task.Options)}, 0
	if first := task.Options.Int("restart"); first > 0 {
		// Loading and propagation are linear work, which no strategy avoids.
		checkpoints = first + task.Formula.NumLiterals()/500
		for _, other := range method.Strategies {
			if other != turns[0] {
				turns = append(turns, other)
			}
		}
	}
	orders := orders{meter: task.Meter, formula: task.Formula}
	for restarts, at := int64(0), 0; ; restarts++ {
		host := &budget{meter: task.Meter, checkpoints: checkpoints}
		if len(turns) == 1 {
			host.checkpoints = math.MaxInt
		}
		schedule, topDown := orders.of(turns[at])
		var answer engines.Answer
		err := work.Run(func() { answer = run(task, work.NewMeter(host), method, turns[at].Pick, schedule, topDown) })
		switch {
		case err == nil:
			answer.Counters["restarts"] = restarts
			return answer
		case errors.Is(err, errStalled):
			at++
		case errors.Is(err, work.ErrMemory) && !host.cancelled && len(turns) > 1:
			turns = slices.Delete(turns, at, at+1)
		default:
			work.Check(err)
		}
		host.Release(host.held)
		if at == len(turns) {
			at, checkpoints = 0, 4*min(checkpoints, math.MaxInt/4)
		}
	}
}

func run[D ~uint32](task engines.Task, meter *work.Meter, method Method[D], pick Pick, schedule, topDown []qbf.Var) engines.Answer {
	f := task.Formula
	layout := diagram.NewLayout(meter, f, topDown)
	s := newSolver[D](meter, layout, schedule, readRules(task.Options, pick))
	s.algebra = method.NewAlgebra(meter, layout, ddkernel.Config{Vars: f.NumVars(), Host: meter})
	s.history.wanted = task.WitnessDue(qbf.True)

	s.load(f)
	verdict := s.decide()
	if verdict == qbf.True {
		s.replay()
	}
	answer := task.Decided(verdict, func(v qbf.Var) bool { return s.values[layout.Var(v)] == qbf.True })
	answer.Counters = map[string]int64{
		"eliminations": s.statistics.eliminations, "units": s.statistics.units,
		"pure-literals": s.statistics.pures, "largest-diagram": s.statistics.largest,
	}
	return answer
}
