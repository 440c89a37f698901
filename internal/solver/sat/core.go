package sat

import "github.com/qrace/qrace/qbf"

// findCore collects the assumptions that made failed false. Every decision so far is an assumption.
func (s *Solver) findCore(failed qbf.Lit) {
	push(s.meter, &s.core, failed)
	if s.levelOf(failed) > 0 && !s.noCores {
		s.mark(failed.Var(), seen)
		s.traceDecisions(&s.core)
	}
}

// traceDecisions appends the decisions that the marked variables depend on, and clears the marks.
// It follows reasons instead of the trail, so its cost is that of the implication's cone.
func (s *Solver) traceDecisions(decisions *[]qbf.Lit) {
	for i := 0; i < len(s.marked); i++ {
		if from := s.origins[s.marked[i]]; from.reason == noClause {
			push(s.meter, decisions, s.trail[from.position])
		} else {
			s.markCauses(from.reason)
		}
	}
	s.clearMarks()
}

func (s *Solver) markCauses(c clauseRef) {
	lits := s.literals(c)
	for _, l := range lits {
		if s.marks[l.Var()] == 0 && s.levelOf(l) > 0 {
			s.mark(l.Var(), seen)
		}
	}
	s.tick(1 + len(lits)/2)
}
