package sat

import (
	"slices"

	"github.com/qrace/qrace/internal/work"
	"github.com/qrace/qrace/qbf"
)

// learnFrom learns a clause from a conflict, jumps back, and assigns the literal that it asserts.
func (s *Solver) learnFrom(conflict clauseRef) {
	if s.level() == 0 {
		s.refuted = true
		return
	}
	s.conflicts++
	if s.query.stable {
		s.recordTarget()
	}
	s.resolveToFirstUIP(conflict)
	resolved := len(s.marked)
	s.minimise()
	s.shrink()
	glue := 1
	for _, at := range s.touched {
		if s.levels[at].count > 0 && int(at) > len(s.assumptions) {
			glue++
		}
		s.levels[at].count = 0
	}
	s.bump(s.marked[:resolved])
	s.clearMarks()
	s.restarts.observe(glue)

	if len(s.clause) == 1 {
		s.backtrack(0)
		s.assign(s.clause[0], noClause)
		return
	}
	s.raiseWatch(s.clause[1:])
	s.backtrack(s.levelOf(s.clause[1]))
	s.assign(s.clause[0], s.attach(s.clause, learnt.withGlue(glue).withLife(lifeFor(glue))))
}

// resolveToFirstUIP leaves in s.clause a resolvent whose first literal alone is of the current level.
func (s *Solver) resolveToFirstUIP(conflict clauseRef) {
	s.clause, s.touched = work.Append(s.meter, s.clause[:0], 0), s.touched[:0]
	current, marks := uint32(s.level()), s.marks
	pending, position := 0, len(s.trail)
	for reason := conflict; ; {
		s.noteUse(reason)
		lits := s.literals(reason)
		s.marked = work.Grow(s.meter, s.marked, len(lits))
		for _, l := range lits {
			v := l.Var()
			if marks[v] != 0 || s.origins[v].level == 0 {
				continue
			}
			marks[v] = seen
			s.marked = append(s.marked, v)
			if s.origins[v].level == current {
				pending++
			} else {
				s.include(l)
			}
		}
		s.tick(3 + len(lits))
		for position--; marks[s.trail[position].Var()] == 0; {
			position--
		}
		if pending--; pending == 0 {
			s.clause[0] = s.trail[position].Not()
			return
		}
		reason = s.origins[s.trail[position].Var()].reason
	}
}

// include puts a literal of a lower level in the clause being learnt.
func (s *Solver) include(l qbf.Lit) {
	from := s.origins[l.Var()]
	at := &s.levels[from.level]
	if at.count == 0 {
		push(s.meter, &s.touched, from.level)
		at.earliest, at.latest = from.position, 0
	}
	at.count++
	at.earliest = min(at.earliest, from.position)
	push(s.meter, &s.clause, l)
}

// bump makes the variables of a conflict the next to be decided.
func (s *Solver) bump(vars []qbf.Var) {
	s.tick(3 * len(vars))
	if s.query.stable {
		for _, v := range vars {
			s.heap.bump(v)
		}
		s.heap.decay()
		return
	}
	keys := work.Grow(s.meter, s.keys[:0], len(vars))
	for _, v := range vars {
		// Assumptions can be most of a conflict, and are never picked.
		if from := s.origins[v]; from.reason != noClause || int(from.level) > len(s.assumptions) {
			keys = append(keys, uint64(s.queue.links[v].stamp)<<32|uint64(v))
		}
	}
	slices.Sort(keys) // so that they keep their order among themselves
	for _, key := range keys {
		s.queue.moveToFront(qbf.Var(key))
	}
	s.keys = keys
}
