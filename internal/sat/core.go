package sat

import "github.com/qrace/qrace/qbf"

// findCore collects the assumptions that made failed false. It follows reasons instead of the trail,
// so its cost is that of the implication's cone. Every decision so far is an assumption.
func (s *Solver) findCore(failed qbf.Lit) {
	push(s.meter, &s.core, failed)
	if s.levelOf(failed) == 0 {
		return
	}
	s.mark(failed.Var(), seen)
	for i := 0; i < len(s.marked); i++ {
		from := s.origins[s.marked[i]]
		if from.reason == noClause {
			push(s.meter, &s.core, s.trail[from.position])
			continue
		}
		reason := s.literals(from.reason)
		for _, l := range reason {
			if s.marks[l.Var()] == 0 && s.levelOf(l) > 0 {
				s.mark(l.Var(), seen)
			}
		}
		s.tick(1 + len(reason)/2)
	}
	s.clearMarks()
}
