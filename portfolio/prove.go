package portfolio

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/qrace/qrace/engines"
	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/internal/check/certificate"
	"github.com/qrace/qrace/internal/race/plan"
	"github.com/qrace/qrace/internal/solver/preprocess"
	"github.com/qrace/qrace/internal/solver/shrink"
	"github.com/qrace/qrace/qbf"
)

// ErrInvalidCertificate means that a certificate failed its check under [Options.Verify], or in [CheckCertificate].
var ErrInvalidCertificate = errors.New("the certificate is invalid")

var errNoStrategy = errors.New("it has no strategy to give")

const (
	// The winner of the first race has favouriteShare beside the plan's 1, and a racer that has a strategy finishingShare.
	favouriteShare, finishingShare = 1, 4
	// After a large certificate, the others get a little time to find a smaller one.
	waitPerGate, shortestWait, longestWait = 50 * time.Microsecond, 20 * time.Millisecond, 2 * time.Second
	// Sweeping gets leastSweep ticks, and a part of those that the strategy took.
	leastSweep, sweepDivisor = 10_000_000, 8
)

// proving is what the race for a certificate knows from that for the verdict. It may be nil.
type proving struct {
	Result
	// favourite is the winner, or if that was no engine of the plan's, one that waits for its form.
	favourite plan.Entry
}

func (p *proving) verdict() qbf.Verdict {
	if p == nil {
		return qbf.Unknown
	}
	return p.Verdict
}

// decideAndProve runs two races. The first is a plain one, so that asking for a certificate costs no verdict.
// In the second, the racers know who wins, and keep only what that player's strategy needs.
func decideAndProve(ctx context.Context, f *qbf.Formula, c config) (Result, error) {
	began, first, second := time.Now(), c, c
	first.Witness, first.mayLackWitness, first.OnResult = true, !c.Witness, nil
	deciding := newRace(ctx, f, first)
	decided, err := deciding.run(ctx)
	if err != nil {
		return decided, err
	}
	combine := func(proof Result) Result {
		result := decided
		if result.Certificate, result.Elapsed = proof.Certificate, time.Since(began); proof.Certificate == nil {
			result.Unproved = proof.Reason
		}
		if c.Verify && result.Unproved != nil {
			result.Verdict, result.Witness = qbf.Unknown, nil
			result.credit(Source{}, "")
			result.Reason, result.Unproved = fmt.Errorf("a verdict was found, but not verified: %w", result.Unproved), nil
		}
		if !c.Witness {
			result.Witness = nil
		} else if result.Source.Kind == FromExternal && result.Certificate != nil {
			result.Witness = result.Certificate.firstMove(result.Witness)
		}
		return result
	}
	report := func(proof Result) {
		if c.OnResult != nil {
			c.OnResult(combine(proof))
		}
	}
	if decided.Verdict == qbf.Unknown {
		report(Result{})
		return decided, nil
	}
	c.Log.Info().Msg("decided; looking for a certificate")
	second.Witness, second.CrossCheck, second.Explain, second.Engines, second.OnResult = false, false, false, nil, report
	if second.proving = (&proving{decided, favouriteOf(decided)}); decided.Source.Kind == FromExternal { // which has no strategy to give
		second.proving.favourite.Racer = plan.Opener(plan.AsRead, false, 0).Racer
	}
	var proof Result
	if second.Split = nil; decided.Source.Kind == FromParts {
		proof, err = proveByParts(ctx, deciding.crew.tree, second)
	} else {
		proof, err = runRace(ctx, f, second)
		if c.Split != nil && decided.Source.Kind != FromExternal {
			refuteIfFailed(c.Split, 0, err)
		}
	}
	if err != nil {
		return Result{}, err
	}
	return combine(proof), nil
}

func favouriteOf(result Result) plan.Entry {
	e := plan.Entry{Racer: plan.Racer{Engine: result.Engine, Form: plan.Form(result.Form)}, Claim: plan.Claim{Fixed: favouriteShare}, Why: "gave the verdict"}
	if result.Source.Kind == FromPreprocessor || result.Source.Kind == FromSAT {
		e.Racer = plan.Opener(e.Form, false, 0).Racer
		return e
	}
	for _, report := range result.Racers {
		if report.Engine == result.Engine && report.Form == result.Form && report.Outcome == Outcome(result.Verdict.String()) {
			e.Settings, e.Seed = report.Settings, report.Seed
		}
	}
	return e
}

// openProof starts the race on what is left after the witness. That has lost some of the input's structure,
// so a winner on the input runs there again too.
func (r *race) openProof(input *form) {
	p := r.proving
	if len(p.Witness) == 0 {
		r.open(input)
		return
	}
	chore := plan.Entry{Claim: plan.Claim{Fixed: favouriteShare}}
	r.launch(start{entry: chore, task: func(self *racer, meter *work.Meter) engines.Answer {
		return r.adopt(self, meter, input, plan.AsRead, preprocess.Fix(preprocess.Task{Formula: input.Formula(), Prove: p.Verdict, Meter: meter}, p.Witness))
	}})
	if p.favourite.Engine == p.Engine && p.Form == AsRead {
		r.launch(start{entry: chore, task: r.engineJob(input, p.favourite), cost: plan.CostOf(input.Formula())})
	}
}

// conclude turns a racer's answer for a form into one for the input. In the race for a certificate, it makes that.
func (r *race) conclude(self *racer, engine string, on *form, answer engines.Answer) engines.Answer {
	switch {
	case r.proving == nil:
		return on.lift(answer)
	case answer.Verdict != r.proving.Verdict:
		p, under := r.proving, ""
		if len(p.Witness) > 0 {
			under = ", at least under that witness"
		}
		r.fail(fmt.Errorf("%w: %s (%s) says %s, but %s (%s) says %s%s", ErrDisagreement, p.Engine, p.Form, p.Verdict, engine, on.name, answer.Verdict, under))
	case answer.Strategy == nil:
		work.Check(errNoStrategy)
	}
	s := on.lift(answer).Strategy
	made := &Certificate{Engine: engine, Verified: r.Verify, functions: shrink.Certificate(s, leastSweep+self.meter.Ticks()/sweepDivisor)}
	r.Log.Info().Str("engine", engine).Str("form", string(on.name)).Int("gates", made.Gates()).Msg("certificate")
	if r.Verify {
		err := made.functions.Check(self.meter)
		if _, isInvalid := errors.AsType[*certificate.Invalid](err); isInvalid {
			r.fail(fmt.Errorf("%w: that of %s (%s): %w", ErrInvalidCertificate, engine, on.name, err))
		}
		work.Check(err)
	}
	r.offer(self, made)
	return engines.Answer{Verdict: answer.Verdict, Counters: answer.Counters}
}

// offer keeps the smallest certificate, and leaves the other racers some time to beat it.
func (r *race) offer(self *racer, made *Certificate) {
	r.mutex.Lock()
	if r.certificate == nil || made.Gates() < r.certificate.Gates() {
		r.certificate = made
	}
	r.mutex.Unlock()
	if wait := min(time.Duration(made.Gates())*waitPerGate, longestWait); !r.Verify && wait > shortestWait {
		self.meter.Idle(func() {
			select {
			case <-time.After(wait):
			case <-self.ctx.Done():
			}
		})
	}
}

// Finishing gives most of the time to a racer that has only to write its certificate.
func (r *racer) Finishing() {
	r.race.mutex.Lock()
	r.entry.Fixed = max(r.entry.Fixed, finishingShare)
	r.race.mutex.Unlock()
	r.runner.SetShare(finishingShare) // a chore has no part in the division
	r.race.reshare()
}

// fail ends the race with an error, and the calling racer at once.
func (r *race) fail(err error) {
	r.mutex.Lock()
	r.conflict = err
	r.mutex.Unlock()
	work.Check(err)
}
