package solutions

import (
	"errors"

	"github.com/qrace/qrace/qbf"
)

// ErrUniversal is the error for a formula that starts with a universal.
var ErrUniversal = errors.New("the outermost block is universal, so there are no solutions to list or count")

// TaskOf says whose moves are wanted. If the formula holds the input's negation, the input's
// existential player is its universal one.
func TaskOf(f *qbf.Formula) (Task, error) {
	task := Task{Formula: f, Player: qbf.Exists}
	if f.Negated() {
		task.Player = qbf.ForAll
	}
	outer := f.Outermost()
	if outer.Len() > 0 && outer.Quantifier != task.Player {
		return task, ErrUniversal
	}
	for v := qbf.Var(0); int(v) < f.NumVars() && (v < outer.End || len(task.Shown) == 0); v++ {
		if _, named := f.Name(v.Pos()); !named {
			continue
		}
		if v >= outer.End {
			// The first block holds only gates, so the input starts with the second.
			return task, ErrUniversal
		}
		task.Shown = append(task.Shown, v)
	}
	return task, nil
}

// WithUnits returns a formula's prefix and clauses, with the same variables, and a clause for each literal.
func WithUnits(f *qbf.Formula, units []qbf.Lit) (*qbf.Formula, error) {
	var b qbf.Builder
	for v := range qbf.Var(f.NumVars()) {
		b.Quantify(f.Quantifier(v), f.Number(v.Pos()))
	}
	for clause := range f.Clauses() {
		b.Clause(f.Numbers(clause)...)
	}
	for _, l := range units {
		b.Clause(f.Number(l))
	}
	return b.Formula()
}
