package qbf

import (
	"slices"

	"github.com/qrace/qrace/internal/base/work"
)

// The constants are the two edges to node 0.
const (
	trueEdge  Lit = 0
	falseEdge Lit = 1
)

// operator is what a node of a graph does with its operands.
type operator = Lit

const (
	inputNode operator = iota
	andNode
	iteNode
)

// graph is a circuit without quantifiers or constant operands, in which each gate is stored once,
// after its operands. A Var is a node here, and a Lit is an edge.
type graph struct {
	nodes interner[Lit] // each is its operator and then its operands
	key   []Lit
}

func (g *graph) operator(n Var) operator { return g.nodes.get(uint32(n))[0] }

// operands is for gates only.
func (g *graph) operands(n Var) []Lit { return g.nodes.get(uint32(n))[1:] }

func (g *graph) add(op operator, operands ...Lit) Lit {
	g.key = work.Append(g.nodes.meter, work.Append(g.nodes.meter, g.key[:0], op), operands...)
	var hash uint64
	for _, e := range g.key {
		hash = (hash + 1 + uint64(e)) * 0x9e3779b97f4a7c15
		hash ^= hash >> 32
	}
	return Var(g.nodes.intern(g.key, uint32(hash))).Pos()
}

// input tells a new input from all others by its own number.
func (g *graph) input() Lit { return g.add(inputNode, Lit(g.nodes.len())) }

// and overwrites its operands.
func (g *graph) and(operands ...Lit) Lit {
	slices.Sort(operands)
	kept, consistent := appendDistinct(operands[:0], operands)
	if len(kept) > 0 && kept[0] == trueEdge {
		kept = kept[1:]
	}
	switch {
	case !consistent || len(kept) > 0 && kept[0] == falseEdge:
		return falseEdge
	case len(kept) == 0:
		return trueEdge
	case len(kept) == 1:
		return kept[0]
	}
	return g.add(andNode, kept...)
}

// ite is (when and a) or (unless and b). Most often, unless is the negation of when.
func (g *graph) ite(when, unless, a, b Lit) Lit {
	switch {
	case unless != when.Not() || min(when, a, b) <= falseEdge || when.Var() == a.Var() || when.Var() == b.Var():
		return g.and(g.and(when, a).Not(), g.and(unless, b).Not()).Not()
	case a == b:
		return a
	case a == b.Not() && a < when:
		when, a, b = a, when, unless
	}
	if !when.Positive() {
		when, a, b = when.Not(), b, a
	}
	sign := a & 1
	return g.add(iteNode, when, a^sign, b^sign) ^ sign
}
