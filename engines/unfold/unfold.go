package unfold

import "github.com/qrace/qrace/qbf"

// maxNesting bounds the recursion of the unfolding. To stop short of a valuation only infers less.
const maxNesting = 1000

// unfold is hierarchical unit propagation. It assigns literals that hold in every play of every winning
// strategy, and returns false if there is no such strategy.
func (s *search) unfold(vars scope) bool {
	start, rules := len(s.trail), s.playbook.begin()
	s.listCandidates(vars)
	s.unfolding = true
	var consistent bool
	if s.propagation == "polynomial" {
		consistent = s.unfoldLabelled(0)
	} else {
		consistent = s.unfoldFully(vars, 0)
	}
	s.unfolding, s.candidates = false, s.candidates[:0]
	s.unlabel(0)
	if consistent {
		s.unfolded += int64(len(s.trail) - start)
	}
	if consistent && len(s.trail) == start {
		s.playbook.drop(rules)
	}
	return consistent
}

// listCandidates finds the clauses that values of universals alone can turn into units.
func (s *search) listCandidates(vars scope) {
	s.stamp++
	s.meter.Tick(len(vars) / 8)
	for _, v := range vars {
		if !s.universal[v] || s.assigned(v) {
			continue
		}
		for _, l := range [...]qbf.Lit{v.Pos(), v.Neg()} {
			with := s.index.With(l)
			for _, c := range with {
				if state := &s.clauses[c]; state.live == 1 && !state.closed && s.clauseSeen[c] != s.stamp {
					s.clauseSeen[c] = s.stamp
					s.candidates = append(s.candidates, c)
				}
			}
			s.meter.Tick(1 + len(with)/4)
		}
	}
}

// firstGuard returns the outermost unassigned universal of a candidate, unless the clause is satisfied.
func (s *search) firstGuard(c clause) (guard qbf.Lit, open bool) {
	if state := &s.clauses[c]; state.live != 1 || s.values[state.sum] != unassigned {
		return 0, false
	}
	guards := s.guardsOf(c)
	s.meter.Tick(1 + len(guards)/4)
	for _, l := range guards {
		switch value := s.values[l]; {
		case value == isTrue:
			return 0, false
		case value == unassigned && !open:
			guard, open = l, true
		}
	}
	return guard, open
}

// retract takes back the universals assumed since a mark, of which outermost is the first in the prefix.
// An existential before that one is chosen without seeing them, so a value that they forced on it stays.
// It reports whether there was one, and leaves it to be propagated.
func (s *search) retract(to mark, outermost qbf.Var) bool {
	kept := s.found[:0]
	for _, l := range s.trail[to.trail:] {
		if l.Var() < outermost {
			kept = append(kept, l)
		}
	}
	s.undo(to)
	for _, l := range kept {
		s.assign(l, s.blames[l])
	}
	s.valuations++
	return len(kept) > 0
}
