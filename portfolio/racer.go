package portfolio

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"runtime/debug"
	"slices"
	"time"

	"github.com/qrace/qrace/engines"
	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/internal/race/memory"
	"github.com/qrace/qrace/internal/race/plan"
	"github.com/qrace/qrace/internal/race/schedule"
	"github.com/qrace/qrace/internal/structure/series"
	"github.com/qrace/qrace/qbf"
)

// racer is one goroutine of a race, and the host of its meter.
type racer struct {
	start   // its entry and trace are under the race's mutex
	race    *race
	ctx     context.Context
	runner  *schedule.Runner
	account *memory.Account
	isSetUp bool
	meter   *work.Meter
	reply   *series.Reply // of a resident

	// Under the race's mutex.
	report     Report
	guaranteed float64
	ended      bool
}

// job is what a racer does. An unknown verdict means that it has prepared work for others.
type job func(*racer, *work.Meter) engines.Answer

func (r *racer) Checkpoint() error {
	// The cost is a guess, and a racer that needs less must not keep others waiting.
	const patience = 8
	used := r.runner.Used()
	if r.race.pace != nil {
		r.race.pace(used)
	}
	if !r.isSetUp && used > patience*r.cost.SetUp {
		r.isSetUp = true
		r.account.Settle()
	}
	// Only this goroutine writes the trace, so it reads it without the mutex.
	if r.race.modelPart > 0 && used >= r.trace.Next() {
		r.race.hear(r, plan.Reading{Progress: r.meter.Progress(), Bytes: max(r.meter.Held(), 0)}) // a resident may release what it has inherited
	}
	r.race.ringAlarm()
	r.passLender()
	return r.runner.Checkpoint(r.ctx)
}

// passLender lets the lender of the race's slot, if there is one, give it to another. If its context ends, so does the race's.
func (r *racer) passLender() {
	if r.race.turn != nil && r.ctx.Err() == nil {
		r.race.paused.Add(int64(r.runner.Pause(func() { _ = r.race.turn() })))
	}
}

func (r *racer) OnPark(tell func(parked bool)) { r.runner.OnPark = tell }

func (r *racer) Idle(wait func()) error    { return r.runner.Idle(r.ctx, wait) }
func (r *racer) Reserve(bytes int64) error { return r.account.Reserve(r.ctx, bytes) }
func (r *racer) Release(bytes int64)       { r.account.Release(bytes) }

// panicError is a bug in a racer, which must end that racer only.
type panicError struct {
	message string
	stack   []byte
}

func (p *panicError) Error() string { return "panic: " + p.message }

func (r *racer) run(task job) (answer engines.Answer, err error) {
	defer func() {
		r.meter = nil // it leads to the engine's data
		if cause := recover(); cause != nil {
			answer, err = engines.Answer{}, &panicError{fmt.Sprint(cause), debug.Stack()}
		}
	}()
	err = work.Run(func() {
		work.Check(r.runner.Wait(r.ctx))
		r.awaitRoom()
		r.meter = work.NewMeter(r)
		answer = task(r, r.meter)
	})
	return answer, err
}

// awaitRoom keeps a racer from starting, and so from holding anything, until it is likely to fit.
func (r *racer) awaitRoom() {
	for r.cost.Bytes > 0 {
		vacancy := r.account.Admit(r.cost.Bytes)
		if vacancy == nil {
			return
		}
		// Those who hold the memory may be waiting for a slot that is on loan to this race.
		var again <-chan time.Time
		if r.race.turn != nil {
			again = time.After(idlePeriod)
		}
		work.Check(r.Idle(func() {
			select {
			case <-vacancy:
			case <-again:
			case <-r.ctx.Done():
			}
		}))
		r.passLender()
	}
}

func (r *racer) record(answer engines.Answer, err error) {
	var bug *panicError
	r.ended, r.report.Counters = true, answer.Counters
	switch {
	case answer.Verdict != qbf.Unknown:
		r.report.Outcome = Outcome(answer.Verdict.String())
	case err == nil:
		r.report.Outcome = Simplified
	case errors.As(err, &bug):
		r.report.Outcome, r.report.Detail = Panicked, bug.message
	case errors.Is(err, work.ErrMemory):
		r.report.Outcome = OutOfMemory
	case r.ctx.Err() == nil:
		r.report.Outcome, r.report.Detail = GaveUp, err.Error()
	}
}

func (r *racer) snapshot() Report {
	report := r.report
	report.Engine, report.Form, report.Why = r.entry.Engine, Form(r.entry.Form), r.why()
	report.Moves = slices.Clone(report.Moves)
	report.Settings, report.Seed = maps.Clone(r.entry.Settings), r.entry.Seed
	report.Time, report.Memory = r.runner.Used(), r.account.Peak()
	return report
}
