package buckets

import (
	"math"
	"slices"

	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/internal/solver/diagram"
	"github.com/qrace/qrace/internal/structure/andgraph"
)

// span is the leaves of the trunk from first up to end.
type span struct{ first, end uint32 }

func (s span) holds(other span) bool { return s.first <= other.first && other.end <= s.end }

func (s *span) widen(other span) { s.first, s.end = min(s.first, other.first), max(s.end, other.end) }

type gateState struct {
	// leaves are those below a gate of the trunk, and those above any other node.
	leaves           span
	readers, size    int32
	inTrunk, negated bool
	built            bool
}

// trunk is the tree of the gates that have just one path to the root. The matrix is monotone in each of
// them, so the quantifier of a variable that occurs only below one can move inwards to it, once the
// gate holds no variable of a deeper block. The tree's leaves are numbered from left to right.
type trunk struct {
	gates  []gateState // by node
	occurs []span      // by variable of the layout
}

func newTrunk(meter *work.Meter, c Circuit, layout *diagram.Layout, cone []andgraph.Node, conjuncts []andgraph.Edge) trunk {
	t := trunk{work.Make[gateState](meter, c.Graph.Len()), work.Make[span](meter, layout.Len())}
	count := func(operands []andgraph.Edge) {
		for _, e := range operands {
			t.gates[e.Var()].readers++
		}
		meter.Tick(1 + len(operands))
	}
	grow := func(operands []andgraph.Edge, negated bool) {
		for _, e := range operands {
			if gate := &t.gates[e.Var()]; gate.readers == 1 && c.Graph.IsGate(e.Var()) {
				gate.inTrunk, gate.negated = true, negated == e.Positive()
			}
		}
		meter.Tick(1 + len(operands))
	}
	count(conjuncts)
	for _, n := range cone {
		count(c.Graph.Operands(n))
	}
	grow(conjuncts, false)
	for _, n := range slices.Backward(cone) {
		if t.gates[n].inTrunk {
			grow(c.Graph.Operands(n), t.gates[n].negated)
		}
	}
	t.measure(meter, c.Graph, cone)
	t.number(conjuncts, 0)
	for _, n := range slices.Backward(cone) {
		operands, gate := c.Graph.Operands(n), t.gates[n]
		meter.Tick(1 + len(operands))
		switch {
		case gate.inTrunk:
			t.number(operands, gate.leaves.first)
		case len(operands) > 0:
			for _, e := range operands {
				t.gates[e.Var()].leaves.widen(gate.leaves)
			}
		case n != andgraph.True.Var():
			t.occurs[layout.Var(c.Variable(n))] = gate.leaves
		}
	}
	return t
}

// measure gives the spans of the trunk their widths, and empties the others.
func (t *trunk) measure(meter *work.Meter, graph *andgraph.Graph, cone []andgraph.Node) {
	for _, n := range cone {
		meter.Tick(1 + len(graph.Operands(n)))
		if !t.gates[n].inTrunk {
			t.gates[n].leaves.first = math.MaxUint32
			continue
		}
		for _, e := range graph.Operands(n) {
			t.gates[n].leaves.end += t.width(e.Var())
		}
	}
}

// width is the number of leaves that an operand of a gate in the trunk stands for.
func (t *trunk) width(n andgraph.Node) uint32 {
	if gate := &t.gates[n]; gate.inTrunk {
		return gate.leaves.end - gate.leaves.first
	}
	return 1
}

func (t *trunk) number(operands []andgraph.Edge, leaf uint32) {
	for _, e := range operands {
		leaves := span{leaf, leaf + t.width(e.Var())}
		if gate := &t.gates[e.Var()]; gate.inTrunk {
			gate.leaves = leaves
		} else {
			gate.leaves.widen(leaves)
		}
		leaf = leaves.end
	}
}
