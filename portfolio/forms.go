package portfolio

import (
	"context"
	"time"

	"github.com/qrace/qrace/engines"
	"github.com/qrace/qrace/internal/base/machine"
	"github.com/qrace/qrace/internal/base/option"
	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/internal/race/plan"
	"github.com/qrace/qrace/internal/solver/preprocess"
	"github.com/qrace/qrace/internal/structure/strategy"
	"github.com/qrace/qrace/internal/structure/views"
	"github.com/qrace/qrace/qbf"
)

// Each run of the preprocessor takes at most a fraction of the time limit.
const (
	preprocessDivisor = 5
	assumedTimeLimit  = time.Hour
)

// form is a formula with the input's verdict, and the way back to the input.
type form struct {
	name plan.Form
	*views.Views
	source *form              // what it was made from
	step   *preprocess.Result // and how
}

// lift turns an answer for this form into one for the input.
func (f *form) lift(answer engines.Answer) engines.Answer {
	for ; f.source != nil; f = f.source {
		if answer.Witness = f.step.Witness(answer.Verdict, answer.Witness); answer.Strategy != nil {
			answer.Strategy = f.step.Strategy(answer.Strategy)
		}
	}
	return answer
}

// earliestAlike goes back over the runs of the preprocessor that changed nothing.
func (f *form) earliestAlike() *form {
	for f.source != nil && plan.Alike(f.source.Formula(), f.Formula()) {
		f = f.source
	}
	return f
}

func (r *race) preprocessorJob(source *form, name plan.Form) job {
	return func(self *racer, meter *work.Meter) engines.Answer {
		options := work.Must(preprocess.Options().Resolve(r.preprocessing, r.settings[plan.Preprocessor], option.Settings{"setting": string(name)}))
		allowed := r.horizon / preprocessDivisor
		return r.adopt(self, meter, source, name, preprocess.Run(preprocess.Task{
			Formula: source.Formula(), Options: options, Witness: r.Witness, Prove: r.proving.verdict(), Meter: meter,
			Stop: func() bool { return self.runner.Used() > allowed },
		}))
	}
}

// adopt answers for a run of the preprocessor, or opens the form that it has made.
func (r *race) adopt(self *racer, meter *work.Meter, source *form, name plan.Form, step *preprocess.Result) engines.Answer {
	made := &form{name, views.Shared(step.Formula, r), source, step}
	answer := engines.Answer{Verdict: step.Verdict, Counters: step.Counters}
	if step.Verdict != qbf.Unknown {
		// No variable is left, so there is just one strategy.
		task := engines.Task{Prove: r.proving.verdict(), Meter: meter}
		return r.conclude(self, plan.Preprocessor, made, task.Proved(answer, func() *strategy.Strategy { return strategy.New(meter, step.Formula, task.Winner()) }))
	}
	r.Log.Info().Str("form", string(name)).Int("variables", step.Formula.NumVars()).
		Int("clauses", step.Formula.NumClauses()).Int("blocks", len(step.Formula.Prefix())).Msg("preprocessed")
	r.keep(meter)
	r.open(made)
	return answer
}

// keep takes over the memory of a form, which outlives the racer that made it.
func (r *race) keep(meter *work.Meter) {
	r.Book(meter.Held())
	meter.Release(meter.Held())
}

// horizonOf returns the time that a race has, until the first of its limits ends.
func horizonOf(ctx context.Context, jobs int) time.Duration {
	if left, limited := machine.TimeLeft(ctx, jobs); limited {
		return left
	}
	return assumedTimeLimit
}
