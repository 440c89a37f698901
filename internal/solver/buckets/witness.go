package buckets

import (
	"slices"

	"github.com/qrace/qrace/ddkernel"
	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/qbf"
)

// history keeps the buckets of an outermost existential block, from which its values are read back.
type history[D ~uint32] struct {
	wanted   bool
	diagrams []D
	vars     []ddkernel.Var
	steps    []step
}

// step is where one elimination starts in the history's diagrams and variables.
type step struct{ diagrams, vars int }

func (h *history[D]) record(meter *work.Meter, bucket []part[D], vars []ddkernel.Var) {
	if !h.wanted {
		return
	}
	h.steps = work.Append(meter, h.steps, step{len(h.diagrams), len(h.vars)})
	h.vars = work.Append(meter, h.vars, vars...)
	for _, p := range bucket {
		h.diagrams = work.Append(meter, h.diagrams, p.diagram)
	}
}

// replay gives values to the eliminated variables, the last first. The values so far satisfy what
// replaced a bucket, so they extend to the bucket itself.
func (s *solver[D]) replay() {
	h := &s.history
	for _, at := range slices.Backward(h.steps) {
		s.stamp++
		for _, v := range h.vars[at.vars:] {
			s.stamps[v] = s.stamp
		}
		rest := s.algebra.Constant(true)
		for _, d := range h.diagrams[at.diagrams:] {
			rest = s.algebra.And(rest, s.underValues(d))
		}
		for _, l := range s.algebra.Satisfy(s.lits[:0], rest) {
			s.values[l.Var()] = qbf.VerdictOf(l.Positive())
		}
		h.diagrams, h.vars = h.diagrams[:at.diagrams], h.vars[:at.vars]
		s.algebra.Tidy(s.roots)
	}
}

// underValues assigns all of d's variables but the stamped. One without a value is false.
func (s *solver[D]) underValues(d D) D {
	s.survey(d)
	s.lits = s.lits[:0]
	for _, o := range s.census {
		if v := o.Lit.Var(); s.stamps[v] != s.stamp {
			s.lits = append(s.lits, v.Lit(s.values[v] == qbf.True))
		}
	}
	return s.algebra.Assign(d, s.lits)
}
