package portfolio

import (
	"time"

	"github.com/qrace/qrace/engines"
	"github.com/qrace/qrace/features"
	"github.com/qrace/qrace/internal/option"
	"github.com/qrace/qrace/internal/preprocess"
	"github.com/qrace/qrace/internal/work"
	"github.com/qrace/qrace/qbf"
)

const preprocessorName = "preprocess"

// Measuring and preprocessing come before the engines that they serve, so they get large shares, and
// each run of them at most a fraction of the time limit.
const (
	measuringShare     = 16
	measuringDivisor   = 100
	longestMeasuring   = 50 * time.Millisecond
	preprocessDivisor  = 5
	assumedTimeLimit   = time.Hour
	preprocessingShare = 12
)

// form is a formula with the input's verdict, and the way back to the input.
type form struct {
	name    Form
	formula *qbf.Formula
	source  *form              // what it was made from
	step    *preprocess.Result // and how
}

// lift turns an answer for this form into one for the input.
func (f *form) lift(answer engines.Answer) engines.Answer {
	for ; f.source != nil; f = f.source {
		answer.Witness = f.step.Witness(answer.Verdict, answer.Witness)
	}
	return answer
}

// isNew reports whether preprocessing changed anything that an engine would notice.
func (f *form) isNew() bool {
	return f.source == nil || f.formula.NumLiterals() != f.source.formula.NumLiterals() ||
		f.formula.NumClauses() != f.source.formula.NumClauses() || len(f.formula.Prefix()) != len(f.source.formula.Prefix())
}

// open starts the racers on a form: the openers at once, and the rest when its features are known.
func (r *race) open(f *form) {
	if f.isNew() {
		for _, e := range r.openers(f) {
			r.launchEngine(f, e)
		}
	}
	if next := r.formAfter(f.name); next != "" {
		r.launchPreprocessor(f, next)
	}
	if f.isNew() && r.plansByFeatures(f.name) {
		r.launchPlanner(f)
	}
}

// formAfter returns the next form of the chain, which ends at the preprocessor's setting.
func (c config) formAfter(name Form) Form {
	if c.NoPreprocess || string(name) == c.settings[preprocessorName]["setting"] {
		return ""
	}
	return map[Form]Form{AsRead: Gentle, Gentle: Light, Light: Heavy}[name]
}

func (r *race) launchPlanner(f *form) {
	r.launch(start{form: f.name, share: measuringShare, task: func(_ *racer, meter *work.Meter) engines.Answer {
		measured := features.MeasureMetered(meter, f.formula, min(r.timeLimit()/measuringDivisor, longestMeasuring))
		r.Log.Debug().Str("form", string(f.name)).Interface("features", measured).Msg("measured")
		for _, e := range plan(f.name, measured) {
			r.launchEngine(f, e)
		}
		return engines.Answer{}
	}})
}

func (r *race) launchEngine(f *form, e entry) {
	engine := r.catalogue[e.engine]
	r.launch(start{engine: e.engine, form: f.name, share: e.share, task: func(_ *racer, meter *work.Meter) engines.Answer {
		options := work.Must(engine.Options.Resolve(e.settings, r.settings[e.engine]))
		return f.lift(engine.Solve(engines.Task{Formula: f.formula, Options: options, Seed: r.Seed, Witness: r.Witness, Meter: meter}))
	}})
}

func (r *race) launchPreprocessor(source *form, name Form) {
	r.launch(start{engine: preprocessorName, form: name, share: preprocessingShare, task: func(self *racer, meter *work.Meter) engines.Answer {
		options := work.Must(preprocess.Options().Resolve(r.settings[preprocessorName], option.Settings{"setting": string(name)}))
		allowed := r.timeLimit() / preprocessDivisor
		step := preprocess.Run(preprocess.Task{
			Formula: source.formula, Options: options, Witness: r.Witness, Meter: meter,
			Stop: func() bool { return self.runner.Used() > allowed },
		})
		made := &form{name, step.Formula, source, step}
		answer := engines.Answer{Verdict: step.Verdict, Counters: step.Counters}
		if step.Verdict != qbf.Unknown {
			return made.lift(answer)
		}
		r.Log.Info().Str("form", string(name)).Int("variables", step.Formula.NumVars()).
			Int("clauses", step.Formula.NumClauses()).Int("blocks", len(step.Formula.Prefix())).Msg("preprocessed")
		r.open(made)
		return answer
	}})
}

func (r *race) timeLimit() time.Duration {
	if deadline, limited := r.ctx.Deadline(); limited {
		return deadline.Sub(r.began)
	}
	return assumedTimeLimit
}
