// Package engines is the contract between the race and a decision procedure.
// Each sub-package holds one engine. To decide a formula, use package portfolio.
package engines

import (
	"errors"

	"github.com/qrace/qrace/internal/base/option"
	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/internal/structure/series"
	"github.com/qrace/qrace/internal/structure/strategy"
	"github.com/qrace/qrace/internal/structure/views"
	"github.com/qrace/qrace/qbf"
)

// Task is one formula for one engine.
type Task struct {
	Formula *qbf.Formula
	Options option.Values
	Seed    uint64
	// Witness asks for the winning assignment of the outermost block.
	Witness bool
	// Prove, if it is the formula's verdict, asks for the winner's strategy. It cannot go with Witness.
	// An engine that has none to give may give up.
	Prove qbf.Verdict
	// Meter hears of all work, set-up included, and of memory before it is allocated.
	Meter *work.Meter
	// Views are what is known of the formula, which racers share.
	Views *views.Views
}

// Answer is an engine's result.
type Answer struct {
	Verdict qbf.Verdict
	// Witness is set if it was asked for and the player of the outermost block wins. It holds one
	// literal for each variable of that block, in order, and that player still wins once they are true.
	Witness []qbf.Lit
	// Strategy is set if it was asked for and the engine can give it. It is composed.
	Strategy *strategy.Strategy
	// Counters are the engine's statistics, by name.
	Counters map[string]int64
}

// Decided returns the answer to a task. If a witness is due, value is asked for each of its variables.
func (t Task) Decided(verdict qbf.Verdict, value func(qbf.Var) bool) Answer {
	answer := Answer{Verdict: verdict, Counters: t.Meter.Counts()}
	if t.WitnessDue(verdict) {
		outer := t.Formula.Outermost()
		for v := outer.First; v < outer.End; v++ {
			answer.Witness = append(answer.Witness, v.Lit(value(v)))
		}
	}
	return answer
}

// Winner returns the player whose strategy is asked for, if one is.
func (t Task) Winner() qbf.Quantifier { return strategy.WinnerOf(t.Prove) }

// Proved adds the strategy to an answer, if that is due. It may be one against the clauses after universal reduction.
func (t Task) Proved(answer Answer, extract func() *strategy.Strategy) Answer {
	if t.Prove != qbf.Unknown && t.Prove == answer.Verdict {
		t.Meter.Finishing()
		answer.Strategy = extract().Compose(t.Meter)
		answer.Strategy.UndoReduction()
	}
	return answer
}

// WitnessDue reports whether an answer with this verdict must carry a witness.
func (t Task) WitnessDue(verdict qbf.Verdict) bool {
	return t.Witness && t.Formula.Outermost().Quantifier.Goal() == verdict
}

// Counter describes one of an engine's statistics.
type Counter struct {
	Name string `json:"name"`
	Help string `json:"help"`
}

// Engine is a decision procedure. It keeps no state between tasks and shares none during one.
type Engine struct {
	Name    string       `json:"name"`
	Summary string       `json:"summary"`
	Options option.Table `json:"options"`
	// Counters lists the statistics that it reports, the most telling first.
	Counters []Counter `json:"counters,omitempty"`
	// Solve returns true or false. It gives up by unwinding through the task's meter, so call it through Run.
	Solve func(Task) Answer `json:"-"`
	// Resident, in those of qrace's own engines that keep what they learn in a session, makes one from a task without a formula.
	Resident func(Task) series.Solver `json:"-"`
}

// Run solves a task, outside any race. The verdict is unknown exactly when there is an error, which is the reason.
// A task needs only its formula: it then has the default options, and no limit.
func (e Engine) Run(task Task) (answer Answer, err error) {
	if task.Formula == nil {
		return Answer{}, errors.New("the task has no formula")
	}
	if task.Meter == nil {
		task.Meter = new(work.Meter)
	}
	task.Options = e.Options.Complete(task.Options)
	if task.Views == nil || task.Views.Formula() != task.Formula {
		task.Views = views.Private(task.Formula)
	}
	err = work.Run(func() { answer = e.Solve(task) })
	if err == nil && answer.Verdict == qbf.Unknown {
		err = errors.New("the engine gave no verdict")
	}
	return answer, err
}

// GiveUp ends the calling engine without a verdict, unless the reason is nil. Only Solve's own goroutine may call it.
func GiveUp(reason error) { work.Check(reason) }
