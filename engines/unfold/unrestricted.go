package unfold

import "github.com/qrace/qrace/qbf"

// unfoldFully is the unrestricted form. It infers all that unit propagation would infer for the outermost
// existentials if every universal were expanded, but holds one branch of that expansion at a time.
func (s *search) unfoldFully(vars scope, nesting int) bool {
	for len(vars) > 0 && (!s.universal[vars[0]] || s.assigned(vars[0])) {
		vars = vars[1:]
		s.meter.Tick(1)
	}
	assumption, found := s.nextAssumption(vars)
	if !found || nesting == maxNesting {
		return true
	}
	// The two values take turns until neither has anything new to tell the other.
	for turns := 2; turns > 0; turns, assumption = turns-1, assumption.Not() {
		if s.occurrences[assumption.Not()] == 0 {
			continue
		}
		before := s.mark()
		s.assume(assumption)
		if !s.propagate() || !s.unfoldFully(vars, nesting+1) {
			return false
		}
		if s.retract(before, assumption.Var()) {
			turns = 2
		}
		if !s.propagate() {
			return false
		}
	}
	return true
}

// nextAssumption picks a value in the block of vars[0], the outermost unassigned universal. Without an
// open candidate no valuation can give a unit, and it finds none.
func (s *search) nextAssumption(vars scope) (assumption qbf.Lit, found bool) {
	s.meter.Tick(len(s.candidates) / 4)
	for _, c := range s.candidates {
		guard, open := s.firstGuard(c)
		if open && s.formula.Depth(guard.Var()) == s.formula.Depth(vars[0]) {
			return guard.Not(), true
		}
		found = found || open
	}
	if !found {
		return 0, false
	}
	return vars[0].Pos(), true
}
