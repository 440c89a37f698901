package preprocess

import "github.com/qrace/qrace/qbf"

// dropBlockedLiterals takes a universal literal out of the clauses that it blocks: whenever such a
// clause is open at its turn, its player loses nothing by falsifying it.
func (s *simplifier) dropBlockedLiterals(l qbf.Lit) {
	if s.counts[l.Not()] > mostBlockingPartners || !s.may(blockedLiterals) {
		return
	}
	for _, id := range s.occurrences(l) {
		if s.may(blockedLiterals) && s.blocks(blockedLiterals, id, l) {
			s.steps[blockedLiterals]++
			s.recordClashes(l.Not(), l, s.inClause(id))
			s.drop(id, l)
		}
	}
}
