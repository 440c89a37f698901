package zqsat

import (
	"github.com/qrace/qrace/ddkernel"
	"github.com/qrace/qrace/internal/base/work"
)

// decay makes a clause weigh less in the choice of a branch for each literal that it has.
const decay = 0.5

// simplify applies the rules until none changes f. Unless the result is constant, it leaves its census.
func (s *search) simplify(f ddkernel.Family) ddkernel.Family {
	for {
		s.tidy(f)
		if s.noted != nil && s.falsifyUniversalClause(f) || f.HasEmptyClause() {
			return ddkernel.EmptyClause
		}
		// The rules run from the cheapest to the dearest, and any change starts them again.
		next := s.propagateUnits(f)
		if next == f {
			s.takeCensus(f)
			next = s.assignPure(f)
		}
		if next == f {
			next = s.reduceUniversals(f)
		}
		if next == f && s.subsume {
			next = work.Must(s.zdd.Minimal(f))
		}
		if next == f {
			return f
		}
		f = next
	}
}

func (s *search) assign(f ddkernel.Family, lits ...ddkernel.Lit) ddkernel.Family {
	if len(lits) == 0 {
		return f
	}
	return work.Must(s.zdd.Assign(f, lits...))
}

func (s *search) propagateUnits(f ddkernel.Family) ddkernel.Family {
	if !s.units {
		return f
	}
	s.lits = work.Must(s.zdd.Units(s.lits[:0], f))
	for i, l := range s.lits {
		if s.layout.Universal(l.Var()) || i > 0 && s.lits[i-1] == l.Not() {
			return ddkernel.EmptyClause
		}
	}
	s.note(s.lits...)
	return s.assign(f, s.lits...)
}

func (s *search) takeCensus(f ddkernel.Family) {
	for _, o := range s.census {
		s.weights[o.Lit] = 0
	}
	var err error
	s.census, _, err = s.zdd.Census(s.census[:0], f, decay)
	work.Check(err)
	// A weight can underflow in a long clause or be lost to overflow, but presence must show.
	const leastWeight = 1e-100
	for _, o := range s.census {
		s.weights[o.Lit] = leastWeight
		if o.Weight > leastWeight {
			s.weights[o.Lit] = o.Weight
		}
	}
	s.meter.Tick(2*len(s.census) + 20)
}

// assignPure lets each player give the value that suits it to a variable that has one sign only.
func (s *search) assignPure(f ddkernel.Family) ddkernel.Family {
	if !s.pure {
		return f
	}
	s.lits = s.lits[:0]
	for _, o := range s.census {
		if v := o.Lit.Var(); s.weights[o.Lit.Not()] == 0 {
			s.lits = append(s.lits, v.Lit(o.Lit.Positive() != s.layout.Universal(v)))
		}
	}
	s.note(s.lits...)
	return s.assign(f, s.lits...)
}

// reduceUniversals is universal reduction: the bottom of a clause is its innermost end.
func (s *search) reduceUniversals(f ddkernel.Family) ddkernel.Family {
	if !s.reduce {
		return f
	}
	return work.Must(s.zdd.Trim(f, s.literals(true)...))
}

// literals lists the universal or the existential literals of the census.
func (s *search) literals(universal bool) []ddkernel.Lit {
	s.lits = s.lits[:0]
	for _, o := range s.census {
		if s.layout.Universal(o.Lit.Var()) == universal {
			s.lits = append(s.lits, o.Lit)
		}
	}
	return s.lits
}
