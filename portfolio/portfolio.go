// Package portfolio decides quantified Boolean formulas. It measures a formula, plans which engines
// get which form of it, races them, and returns the first verdict.
package portfolio

import (
	"context"
	"errors"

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
	return runRace(ctx, f, config)
}
