package sat

import "github.com/qrace/qrace/qbf"

// maxMinimiseDepth bounds the recursion through reasons.
const maxMinimiseDepth = 200

// minimise drops the literals of the clause being learnt that the others imply.
func (s *Solver) minimise() {
	kept := s.clause[:1]
	for _, l := range s.clause[1:] {
		from := s.origins[l.Var()]
		// A level's earliest literal depends on its decision by a path that avoids the clause.
		if from.position == s.levels[from.level].earliest || !s.reasonImplied(l.Var(), 0) {
			kept = append(kept, l)
		}
	}
	s.clause = kept
}

// reasonImplied reports whether the clause being learnt implies all the causes of v's value.
func (s *Solver) reasonImplied(v qbf.Var, depth int) bool {
	reason := s.origins[v].reason
	if reason == noClause || depth > maxMinimiseDepth {
		return false
	}
	lits := s.literals(reason)
	s.tick(2 + len(lits)/4)
	for _, l := range lits {
		if cause := l.Var(); cause != v && s.marks[cause]&(seen|implied) == 0 && !s.isImplied(cause, depth) {
			return false
		}
	}
	return true
}

func (s *Solver) isImplied(v qbf.Var, depth int) bool {
	from := s.origins[v]
	if from.level == 0 {
		return true
	}
	if at := &s.levels[from.level]; s.marks[v]&poisoned != 0 || !at.inClause || from.position < at.earliest {
		return false
	}
	if s.reasonImplied(v, depth+1) {
		s.mark(v, implied)
		return true
	}
	s.mark(v, poisoned)
	return false
}
