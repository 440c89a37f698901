package sat

import "slices"

// recentClauses is how many learnt clauses a new one is tried against.
const recentClauses = 20

// recent is a ring of the clauses last learnt since the last collection.
type recent struct {
	clauses [recentClauses]clauseRef
	count   int
}

// subsumeRecent deletes the recent clauses that the newly learnt c subsumes: successive conflicts often
// refine one clause. None of them is a reason, since c's first literal is not yet assigned.
func (s *Solver) subsumeRecent(c clauseRef) {
	lits := s.literals(c)
	for _, l := range lits {
		s.marks[l.Var()] = signMark(l)
	}
	for _, old := range s.recent.clauses[:min(s.recent.count, recentClauses)] {
		if st := s.status(old); st&garbage == 0 && s.holdsMarked(old, len(lits)) {
			s.setStatus(c, s.status(c).withGlue(min(st.glue(), s.status(c).glue())))
			s.unwatch(old)
			s.discard(old)
		}
	}
	for _, l := range lits {
		s.marks[l.Var()] = 0
	}
	s.recent.clauses[s.recent.count%recentClauses] = c
	s.recent.count++
	s.tick(recentClauses + len(lits))
}

// holdsMarked reports whether c has all of the marked literals, whose number is given.
func (s *Solver) holdsMarked(c clauseRef, marked int) bool {
	lits := s.literals(c)
	spare := len(lits) - marked
	for i := 0; i < len(lits) && spare >= 0; i++ {
		if s.marks[lits[i].Var()] != signMark(lits[i]) {
			spare--
		}
	}
	return spare >= 0
}

// unwatch searches from the lists' ends, where recent clauses are.
func (s *Solver) unwatch(c clauseRef) {
	for _, l := range s.literals(c)[:2] {
		list := &s.watches.lists[l]
		watches := s.watches.pool[list.start : list.start+list.size]
		at := len(watches) - 1
		for watches[at].clause() != c {
			at--
		}
		list.size = uint32(len(slices.Delete(watches, at, at+1)))
		s.tick(1 + (len(watches)-at)/8)
	}
}
