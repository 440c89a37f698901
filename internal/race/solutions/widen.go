package solutions

import (
	"slices"

	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/qbf"
)

// widener turns a winning move into a cube of them, by looking at the clauses alone.
type widener struct {
	*Task
	meter  *work.Meter
	outer  qbf.Var   // the end of the outermost block
	values []qbf.Lit // the move, by variable
	loose  []bool    // by variable: whether the cube may leave it out
	cube   []qbf.Lit
}

func newWidener(meter *work.Meter, task *Task) *widener {
	outer := task.Formula.Outermost()
	return &widener{
		Task: task, meter: meter, outer: outer.End,
		values: work.Make[qbf.Lit](meter, outer.Len()), loose: work.Make[bool](meter, outer.Len()),
		cube: work.Make[qbf.Lit](meter, len(task.Shown)),
	}
}

// widen returns a cube within the region that holds the move and only solutions. Variables that
// are not shown keep their values throughout it.
func (w *widener) widen(r *region) []qbf.Lit {
	for _, v := range w.Shown {
		w.loose[v] = true
	}
	for _, l := range r.fixed {
		w.loose[l.Var()] = false
	}
	if w.Player == qbf.Exists {
		// While the satisfied clauses stay so, the rest of the game can only lose clauses. Those with
		// one true literal go first, as they leave no choice.
		for _, choose := range [...]bool{false, true} {
			for clause := range w.Formula.Clauses() {
				w.keepSatisfied(clause, choose)
			}
		}
	} else {
		w.keepFalsified()
	}
	for _, clause := range r.blocking {
		w.keepSatisfied(clause, true)
	}
	w.cube = w.cube[:0]
	for _, v := range w.Shown {
		if !w.loose[v] {
			w.cube = append(w.cube, w.values[v])
		}
	}
	w.meter.Tick(len(w.Shown))
	return w.cube
}

func (w *widener) isTrue(l qbf.Lit) bool { return l.Var() < w.outer && w.values[l.Var()] == l }

// keepSatisfied keeps a true literal of the clause if none is kept: the only one, or with choose the first.
func (w *widener) keepSatisfied(clause []qbf.Lit, choose bool) {
	w.meter.Tick(len(clause)/4 + 1)
	var first qbf.Var
	found := 0
	for _, l := range clause {
		switch {
		case !w.isTrue(l):
		case !w.loose[l.Var()]:
			return
		case found == 0:
			first, found = l.Var(), 1
		default:
			found++
		}
	}
	if found == 1 || found > 1 && choose {
		w.loose[first] = false
	}
}

// keepFalsified serves the universal player: while the clauses that the move leaves unsatisfied stay
// as they are, the rest of the game can only gain clauses. One without existentials wins by itself.
func (w *widener) keepFalsified() {
	unsatisfied := func(clause []qbf.Lit) bool {
		w.meter.Tick(len(clause)/4 + 1)
		return !slices.ContainsFunc(clause, w.isTrue)
	}
	for clause := range w.Formula.Clauses() {
		if unsatisfied(clause) && len(w.Formula.Reduce(clause)) == 0 {
			w.keepAll(clause)
			return
		}
	}
	for clause := range w.Formula.Clauses() {
		if unsatisfied(clause) {
			w.keepAll(clause)
		}
	}
}

func (w *widener) keepAll(clause []qbf.Lit) {
	for _, l := range clause {
		if l.Var() < w.outer {
			w.loose[l.Var()] = false
		}
	}
}
