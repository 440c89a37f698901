package portfolio

import (
	"fmt"
	"strings"
	"time"

	"github.com/qrace/qrace/internal/race/plan"
)

// hear takes a racer's progress, and divides the time anew.
func (r *race) hear(runner *racer, reading plan.Reading) {
	r.mutex.Lock()
	for used := runner.runner.Used(); used >= runner.trace.Next(); {
		runner.trace.Add(reading)
	}
	runner.entry.Judge(&runner.trace)
	r.mutex.Unlock()
	r.reshare()
}

// why says where the racer's share comes from. The caller holds the race's mutex.
func (r *racer) why() string {
	if r.entry.Estimate == nil {
		return r.entry.Why
	}
	why := strings.TrimPrefix(r.entry.Why+"; "+r.entry.Estimate.Why(&r.trace, !r.race.isStrange), "; ")
	switch {
	case !r.race.isStrange:
	case r.entry.Case == plan.Screening:
		why += "; screens itself"
	case r.entry.Case == plan.Cause:
		why += "; shows a cause"
	}
	if r.guaranteed > 0 {
		why += fmt.Sprintf("; guaranteed %.2g", r.guaranteed)
	}
	return why
}

// reshare divides the time among the racers that have not ended. Their shares also say who keeps its memory.
func (r *race) reshare() {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	running, entries := make([]*racer, 0, len(r.racers)), make([]plan.Entry, 0, len(r.racers))
	for _, runner := range r.racers {
		if r.spurtsEnded {
			runner.entry.Spurt = 0
		}
		if !runner.ended {
			running, entries = append(running, runner), append(entries, runner.entry)
		}
	}
	elapsed := r.elapsed()
	modelPart, claims := r.winners.Lean(entries, r.modelPart, elapsed), make([]plan.Claim, len(entries))
	for i, e := range entries {
		claims[i] = e.Claim
	}
	division := plan.Division{ModelPart: modelPart, Elapsed: elapsed, IsFamiliar: !r.isStrange, IsContested: plan.IsContested(claims)}
	for i, share := range division.Shares(claims) {
		runner := running[i]
		// A head start, or a winner that is known, outranks the generalists.
		if r.proving == nil && (r.inquiry == nil || r.spurtsEnded) {
			runner.guaranteed = division.Guaranteed(claims[i]) / r.whole()
			runner.runner.SetGuarantee(runner.guaranteed)
		}
		runner.report.Share = share
		runner.runner.SetShare(share)
		runner.account.SetPromise(share)
		runner.noteMove(elapsed, share)
	}
}

// noteMove keeps a share that has changed enough to be worth showing. The caller holds the race's mutex.
func (r *racer) noteMove(elapsed time.Duration, share float64) {
	const factor = 1.5
	if !r.race.Explain {
		return
	}
	moves := r.report.Moves
	if last := len(moves) - 1; last < 0 || share >= factor*moves[last].Share || factor*share <= moves[last].Share {
		r.report.Moves = append(r.report.Moves, Move{elapsed, share, r.why()})
	}
}

// alarm is a step of the plan that is due at some time of the race.
type alarm struct {
	due  time.Duration
	ring func()
}

// elapsed returns how long the race has had its slots.
func (r *race) elapsed() time.Duration { return time.Since(r.began) - time.Duration(r.paused.Load()) }

// setAlarm replaces the alarm. The first racer that reaches a checkpoint after the delay rings it.
func (r *race) setAlarm(delay time.Duration, ring func()) {
	r.alarm.Store(&alarm{r.elapsed() + delay, ring})
}

func (r *race) ringAlarm() {
	if a := r.alarm.Load(); a != nil && r.elapsed() >= a.due && r.ctx.Err() == nil && r.alarm.CompareAndSwap(a, nil) {
		a.ring()
	}
}

func (r *race) endSpurts() {
	r.mutex.Lock()
	r.spurtsEnded = true
	r.mutex.Unlock()
	r.reshare()
}
