package aig

import (
	"slices"

	"github.com/qrace/qrace/internal/base/work"
)

// quantify works out the change that eliminates an innermost input, unless that reaches more nodes than given.
//
// The quantifier moves inwards as far as it can: into both sides of a disjunction, and past the
// operands of a conjunction that lack the input. Only where it sticks are both cofactors made.
func (s *solver) quantify(x node, reach int) bool {
	defer s.leave()
	if !s.explore(reach, x) {
		return false
	}
	c := &s.change
	if s.inputs[x].quantifier != s.prover {
		for _, e := range c.removed {
			s.want(e.Not())
		}
		s.evaluate()
		for _, e := range c.removed {
			c.added = work.Append(s.meter, c.added, s.exists(e.Not()).Not())
		}
		return true
	}
	s.wantAll(c.removed)
	s.evaluate()
	if definition, ok := s.definition(c.removed); ok {
		s.cells[0].cofactors[0] = definition
		s.substitute()
	} else {
		c.added = s.appendExists(c.added, c.removed, true)
	}
	return true
}

// want asks for e with the input quantified existentially.
func (s *solver) want(e edge) {
	if c := s.cellOf(e); c != nil {
		c.needs |= signBit(e)
	}
}

// wantAll asks for what appendExists needs.
func (s *solver) wantAll(conjuncts []edge) {
	if len(conjuncts) == 1 {
		s.want(conjuncts[0])
		return
	}
	for _, e := range conjuncts {
		s.wantCofactors(e)
	}
}

func (s *solver) wantCofactors(e edge) {
	if c := s.cellOf(e); c != nil {
		c.needs |= needsCofactors
	}
}

func (s *solver) exists(e edge) edge {
	if c := s.cellOf(e); c != nil {
		return c.exists[e&1]
	}
	return e
}

func (s *solver) signsIn(e edge) uint8 {
	if c := s.cellOf(e); c != nil {
		return signsThrough(c.signs, e)
	}
	return 0
}

// evaluate passes the needs down the region, and then meets them on the way up.
func (s *solver) evaluate() {
	for i := len(s.cells) - 1; i > 0; i-- {
		s.meter.Tick(1)
		c := &s.cells[i]
		left, right := s.operands(c.node)
		if c.needs&needsCofactors != 0 {
			s.wantCofactors(left)
			s.wantCofactors(right)
		}
		if c.needs&signBit(c.node.Neg()) != 0 {
			s.want(left.Not())
			s.want(right.Not())
		}
		if c.needs&signBit(c.node.Pos()) != 0 {
			s.open(c.node)
			s.wantAll(s.holding)
		}
	}
	s.cells[0] = cell{node: s.cells[0].node, cofactors: [2]edge{bottom, top}, exists: [2]edge{top, top}, signs: 1}
	for i := 1; i < len(s.cells); i++ {
		s.meter.Tick(1)
		c := &s.cells[i]
		left, right := s.operands(c.node)
		c.signs = s.signsIn(left) | s.signsIn(right)
		if c.needs&needsCofactors != 0 {
			for value := range c.cofactors {
				c.cofactors[value] = s.and(s.cofactor(left, value), s.cofactor(right, value))
			}
		}
		if c.needs&signBit(c.node.Neg()) != 0 {
			c.exists[1] = s.or(s.exists(left.Not()), s.exists(right.Not()))
		}
		if c.needs&signBit(c.node.Pos()) != 0 {
			s.open(c.node)
			s.lacking = s.appendExists(s.lacking, s.holding, false)
			c.exists[0] = s.andAll(s.lacking)
		}
	}
}

// open reads a gate as a wide conjunction, and sorts its operands by whether they hold the input.
// It stops at shared gates, which would otherwise be opened many times.
func (s *solver) open(n node) {
	left, right := s.operands(n)
	pending := work.Append(s.meter, s.stack[:0], left, right)
	s.holding, s.lacking = s.holding[:0], s.lacking[:0]
	for len(pending) > 0 {
		s.meter.Tick(2)
		e := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		switch v := &s.vertices[e.Var()]; {
		case v.place == 0:
			s.lacking = work.Append(s.meter, s.lacking, e)
		case e.Positive() && s.isGate(e.Var()) && v.readers == 1:
			pending = work.Append(s.meter, pending, v.left, v.right)
		default:
			s.holding = work.Append(s.meter, s.holding, e)
		}
	}
	s.stack = pending
}

// split sets the two sides to the sorted cofactors of the conjuncts, and returns the input's signs in them.
func (s *solver) split(conjuncts []edge) (signs uint8) {
	for value, side := range s.sides {
		side = work.Grow(s.meter, side[:0], len(conjuncts))
		for _, e := range conjuncts {
			if cofactor := s.cofactor(e, value); cofactor != top {
				side = append(side, cofactor)
			}
			signs |= s.signsIn(e)
			s.meter.Tick(3)
		}
		slices.Sort(side)
		s.sides[value] = slices.Compact(side)
	}
	return signs
}

// definition looks for a function that the conjuncts force to be true if the input is, and false if not.
func (s *solver) definition(conjuncts []edge) (_ edge, ok bool) {
	if len(conjuncts) == 1 {
		return 0, false
	}
	s.split(conjuncts)
	for _, e := range s.sides[1] {
		if _, found := slices.BinarySearch(s.sides[0], e.Not()); found {
			return e, true
		}
	}
	return 0, false
}

// appendExists appends conjuncts that hold exactly if the given ones do for some value of the input.
// With resolve, it keeps them apart where that costs no gates.
func (s *solver) appendExists(result, conjuncts []edge, resolve bool) []edge {
	if len(conjuncts) == 1 {
		return work.Append(s.meter, result, s.exists(conjuncts[0]))
	}
	if signs := s.split(conjuncts); signs != 3 {
		return work.Append(s.meter, result, s.sides[signs&1]...)
	}
	// What both sides need stands outside their disjunction.
	low, high, rest := s.sides[0][:0], s.sides[1][:0], s.sides[1]
	for _, e := range s.sides[0] {
		for len(rest) > 0 && rest[0] < e {
			high, rest = append(high, rest[0]), rest[1:]
		}
		if len(rest) > 0 && rest[0] == e {
			result, rest = work.Append(s.meter, result, e), rest[1:]
		} else {
			low = append(low, e)
		}
	}
	high = append(high, rest...)
	if !resolve || len(low)*len(high) > len(low)+len(high) {
		return work.Append(s.meter, result, s.or(s.andAll(low), s.andAll(high)))
	}
	for _, a := range low {
		for _, b := range high {
			result = work.Append(s.meter, result, s.or(a, b))
		}
	}
	return result
}
