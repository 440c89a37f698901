package unfold

import (
	"slices"

	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/qbf"
)

type inference struct {
	literal qbf.Lit
	why     blame
}

// probe applies the failed literal rule once to each variable, and returns false if the subformula is false.
func (s *search) probe(vars scope) bool {
	outermost := len(s.outermost(vars))
	if s.probing == "outermost" {
		vars = vars[:outermost]
	}
	for i, v := range vars[:min(len(vars), window)] {
		if !s.assigned(v) && (i < outermost || !s.universal[v]) && !s.probeVariable(v) {
			return false
		}
	}
	return true
}

// probeVariable propagates each value of v. One that fails is in no play of a winning strategy, and what
// both imply is in every play.
func (s *search) probeVariable(v qbf.Var) bool {
	before, implied, rules := s.mark(), s.inferences[:0], s.playbook.begin()
	for _, l := range [...]qbf.Lit{v.Pos(), v.Neg()} {
		if !s.try(l) {
			s.failed++
			if s.universal[v] {
				return false
			}
			s.undo(before)
			s.assign(l.Not(), s.conflict)
			return s.settle()
		}
		if l.Positive() {
			for _, consequence := range s.trail[before.trail:] {
				implied = work.Append(s.meter, implied, inference{consequence, s.blames[consequence]})
			}
			s.inferences = implied
		} else {
			implied = slices.DeleteFunc(implied, func(i inference) bool { return s.values[i.literal] != isTrue })
		}
		s.undo(before)
	}
	for _, i := range implied {
		s.assign(i.literal, i.why.with(s.blames[i.literal]))
	}
	if len(implied) == 0 {
		s.playbook.drop(rules)
		return true
	}
	return s.settle()
}

// try propagates a literal on trial, and notes its effect.
func (s *search) try(l qbf.Lit) bool {
	if !s.universal[l.Var()] {
		s.frontier = l.Var()
	}
	s.shortened = 0
	s.assume(l)
	consistent := s.propagate()
	s.frontier, s.effects[l] = 0, s.shortened
	return consistent
}
