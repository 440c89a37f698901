// Package portfolio decides quantified Boolean formulas. It measures a formula, plans which engines
// get which form of it, races them, and returns the first verdict. A [Session] answers
// a series of related questions.
package portfolio

import (
	"context"
	"errors"
	"slices"

	"github.com/qrace/qrace/qbf"
)

// ErrDisagreement means that racers gave opposite verdicts under [Options.CrossCheck].
var ErrDisagreement = errors.New("the engines disagree")

// Solve decides a formula. The context's deadline is the time limit. Running out of time or memory is
// no error: the verdict is then unknown, and [Result.Reason] says why. Solve returns only when every
// goroutine that it started has ended. Calls may run side by side.
func Solve(ctx context.Context, f *qbf.Formula, options Options) (Result, error) {
	config, err := options.resolve(Engines())
	if err != nil {
		return Result{}, err
	}
	return solve(ctx, f, config)
}

func solve(ctx context.Context, f *qbf.Formula, c config) (Result, error) {
	run := runRace
	if c.Certificate || c.Verify {
		run = decideAndProve
	} else if len(c.Assume) > 0 {
		run = runAssuming
	}
	if !f.Negated() {
		return run(ctx, f, c)
	}
	if announce := c.OnResult; announce != nil {
		c.OnResult = func(result Result) { announce(opposite(result)) }
	}
	result, err := run(ctx, f, c)
	return opposite(result), err
}

// opposite turns the result for the negation of a DNF into that for the DNF.
// The witness stays: the outermost player has changed sides along with the verdict.
func opposite(result Result) Result {
	if result.Verdict != qbf.Unknown {
		result.Verdict = qbf.VerdictOf(result.Verdict == qbf.False)
	}
	result.Racers = slices.Clone(result.Racers)
	for i, racer := range result.Racers {
		switch racer.Outcome {
		case FoundTrue:
			result.Racers[i].Outcome = FoundFalse
		case FoundFalse:
			result.Racers[i].Outcome = FoundTrue
		}
	}
	return result
}
