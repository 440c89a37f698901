package buckets

import (
	"slices"

	"github.com/qrace/qrace/ddkernel"
	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/qbf"
)

// add simplifies a diagram, and makes it a part.
func (s *solver[D]) add(d D) {
	size := s.survey(d)
	for _, simplify := range [...]func(*solver[D], D, int) D{(*solver[D]).reduce, (*solver[D]).inContext} {
		if size == 0 {
			break
		}
		if simpler := simplify(s, d, size); simpler != d {
			d, size = simpler, s.survey(simpler)
		}
	}
	for size > 0 && s.chooseInnermostUniversals() {
		if s.keeps.opponent {
			s.history.Spoil(s.meter, s.chosen, d)
		}
		d = s.algebra.ForAll(d, s.chosen)
		size = s.survey(d)
	}
	switch {
	case d == s.algebra.Constant(true):
	case d == s.algebra.Constant(false):
		s.refuted = true
	case s.deepestExistential() < 0:
		// Only universals of the outermost block are left, and their player falsifies the part.
		s.refute(s.algebra.Falsify(s.lits[:0], d)...)
	default:
		s.insert(d, s.census, size)
		if s.units {
			s.assignUnits(d)
		}
	}
}

// survey takes d's census, and returns its size.
func (s *solver[D]) survey(d D) (size int) {
	s.census, size = s.algebra.Census(s.census[:0], d)
	s.statistics.largest = max(s.statistics.largest, int64(size))
	s.meter.Tick(2*len(s.census) + 10)
	return size
}

func (s *solver[D]) reduce(d D, _ int) D {
	reduced, exposed := s.algebra.Reduce(d, s.census)
	if reduced != d && s.keeps.opponent {
		deepest := -1
		for _, o := range s.census {
			if v := o.Lit.Var(); s.layout.Universal(v) && s.layout.Depth(v) > deepest {
				deepest = s.layout.Depth(v)
			}
		}
		s.chosen = s.chosen[:0]
		for _, o := range s.census {
			if s.layout.Depth(o.Lit.Var()) == deepest {
				s.chosen = append(s.chosen, o.Lit.Var())
			}
		}
		s.history.Spoil(s.meter, s.chosen, exposed)
	}
	return reduced
}

// inContext simplifies d by parts that have no variable but d's. The search for them is bounded by d's size.
func (s *solver[D]) inContext(d D, size int) D {
	if !s.context || size <= len(s.census) {
		return d
	}
	s.stamp++
	s.chosen = s.chosen[:0]
	for _, o := range s.census {
		if v := o.Lit.Var(); s.stamps[v] != s.stamp {
			s.stamps[v], s.chosen = s.stamp, append(s.chosen, v)
		}
	}
	s.diagrams = s.diagrams[:0]
	budget := 2 * size
	for _, v := range s.chosen {
		for at := s.vars[v].anchors; at != 0 && budget > 0; at = s.uses[at].next {
			budget--
			if other := &s.parts[s.uses[at].part]; other.size <= budget && s.isStamped(other) {
				budget -= other.size
				s.diagrams = work.Append(s.meter, s.diagrams, other.diagram)
			}
		}
	}
	if len(s.diagrams) == 0 {
		return d
	}
	return s.algebra.Simplify(d, s.diagrams)
}

func (s *solver[D]) isStamped(p *part[D]) bool {
	for at := p.firstUse; at != 0; at = s.uses[at].sibling {
		s.meter.Tick(1)
		if s.stamps[s.uses[at].lit.Var()] != s.stamp {
			return false
		}
	}
	return true
}

// deepestExistential returns the depth of the last existential block in the census, or -1.
func (s *solver[D]) deepestExistential() int {
	depth := -1
	for _, o := range s.census {
		if !s.layout.Universal(o.Lit.Var()) {
			depth = max(depth, s.layout.Depth(o.Lit.Var()))
		}
	}
	return depth
}

// chooseInnermostUniversals reports whether the census has universals that no existential follows,
// outside the outermost block, and none of them is spared.
func (s *solver[D]) chooseInnermostUniversals() bool {
	s.chosen = s.chosen[:0]
	depth := max(s.deepestExistential(), 0)
	for _, o := range s.census {
		if s.layout.Depth(o.Lit.Var()) > depth {
			s.chosen = append(s.chosen, o.Lit.Var())
		}
	}
	return len(s.chosen) > 0 && !slices.ContainsFunc(s.chosen, func(v ddkernel.Var) bool { return s.layout.Depth(v) == s.spared })
}

// refute ends the run. The universal player wins once lits are true.
func (s *solver[D]) refute(lits ...ddkernel.Lit) {
	s.refuted = true
	for _, l := range lits {
		s.values[l.Var()] = qbf.VerdictOf(l.Positive())
	}
}
