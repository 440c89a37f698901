package sat

import "github.com/qrace/qrace/qbf"

// maxMinimiseDepth bounds the recursion through reasons.
const maxMinimiseDepth = 200

// minimise drops the literals of the clause being learnt that the others imply.
func (s *Solver) minimise() {
	kept := s.clause[:1]
	for _, l := range s.clause[1:] {
		from := s.origins[l.Var()]
		at := &s.levels[from.level]
		// A level's earliest literal depends on its decision by a path that avoids the clause.
		if from.position > at.earliest && s.reasonImplied(l.Var(), 0) {
			at.count--
			continue
		}
		at.latest = max(at.latest, from.position)
		s.marks[l.Var()] |= open
		kept = append(kept, l)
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
	if from.level == 0 || s.marks[v]&(seen|implied) != 0 {
		return true
	}
	if at := &s.levels[from.level]; s.marks[v]&poisoned != 0 || at.count == 0 || from.position < at.earliest {
		return false
	}
	if s.reasonImplied(v, depth+1) {
		s.mark(v, implied)
		return true
	}
	s.mark(v, poisoned)
	return false
}

// shrink replaces the literals of a level by a single one that implies them, wherever that brings in
// nothing new from lower levels (Fleury and Biere, 2021). What the old literals implied still
// follows, so the marks stay valid.
func (s *Solver) shrink() {
	for _, index := range s.touched {
		if at := &s.levels[index]; at.count > 1 {
			if position, found := s.findLevelUIP(index); found {
				at.count, at.latest = 1, position
			}
		}
	}
	kept := s.clause[:1]
	for _, l := range s.clause[1:] {
		if s.levels[s.levelOf(l)].count > 1 {
			kept = append(kept, l)
		}
	}
	for _, index := range s.touched {
		if at := &s.levels[index]; at.count == 1 {
			kept = append(kept, s.trail[at.latest].Not())
		}
	}
	s.clause = kept
}

// findLevelUIP resolves a level's open literals until one is left, and returns its trail position.
func (s *Solver) findLevelUIP(index uint32) (position uint32, found bool) {
	pending := s.levels[index].count
	for position = s.levels[index].latest; ; position-- {
		v := s.trail[position].Var()
		if s.marks[v]&open == 0 {
			continue
		}
		if pending--; pending == 0 {
			return position, true
		}
		lits := s.literals(s.origins[v].reason)
		s.tick(2 + len(lits)/2)
		for _, l := range lits {
			switch cause := l.Var(); {
			case s.origins[cause].level != index:
				if !s.isImplied(cause, 0) {
					return 0, false
				}
			case s.marks[cause]&open == 0:
				s.mark(cause, open)
				pending++
			}
		}
	}
}
