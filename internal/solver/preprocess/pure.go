package preprocess

import "github.com/qrace/qrace/qbf"

// assignPure gives a variable that occurs with one sign only the value that its player prefers.
// finishAssignments must follow.
func (s *simplifier) assignPure(v qbf.Var) {
	if s.pairCount(v) > 0 || s.occurrenceCount(v) == 0 || s.marks[v.Pos()] || s.marks[v.Neg()] || !s.may(pure) {
		return
	}
	if s.isKept(v) && s.levels[v].universal() { // no clause of the result could say so
		return
	}
	s.steps[pure]++
	s.assign(pure, v.Lit((s.counts[v.Pos()] > 0) != s.levels[v].universal()))
}
