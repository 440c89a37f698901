package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/qrace/qrace/internal/cli/limits"
	"github.com/qrace/qrace/portfolio"
	"github.com/qrace/qrace/qbf"
)

// racing holds the flags of every command that runs a race.
type racing struct {
	limits.Limits
	options  portfolio.Options
	profiles profilesPath
}

func (r *racing) addFlags(command *cobra.Command) {
	r.AddFlags(command.Flags())
	flags := command.Flags()
	flags.StringSliceVar(&r.options.Engines, "engine", nil, "race only these engines (see qrace engines)")
	r.profiles.loaded = &r.options.Profiles
	flags.Var(&r.profiles, "profile", "follow this profile, or the nearest one in this folder (see qrace tune)")
	flags.Var(&racers{loaded: &r.options.Guests}, "racer", "race another solver too; a QDIMACS file replaces {} or comes last")
	flags.IntVar(&r.options.Jobs, "jobs", 0, "racers that run at a time (default the processors that the process may use)")
	flags.Uint64Var(&r.options.Seed, "seed", 0, "seed of the engines' random choices")
	flags.Var((*settings)(&r.options.Settings), "set", "set an option; may be repeated")
	flags.BoolVar(&r.options.NoPreprocess, "no-preprocess", false, "give the engines only the formula as read")
	flags.BoolVar(&r.options.CrossCheck, "cross-check", false, "run every racer to its end; disagreement is an error")
}

func (r *racing) limitedOptions() portfolio.Options {
	options := r.options
	options.Memory, options.Log = int64(r.Memory), r.Logger()
	return options
}

// race returns as soon as the result is known. The process ends without waiting for the losers.
func (r *racing) race(ctx context.Context, f *qbf.Formula) (portfolio.Result, error) {
	results, failures := make(chan portfolio.Result, 1), make(chan error, 1)
	options := r.limitedOptions()
	options.OnResult = func(result portfolio.Result) { results <- result }
	go func() {
		if _, err := portfolio.Solve(ctx, f, options); err != nil {
			failures <- err
		}
	}()
	select {
	case result := <-results:
		return result, nil
	case err := <-failures:
		return portfolio.Result{}, err
	}
}
