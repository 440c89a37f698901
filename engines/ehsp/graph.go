package ehsp

import (
	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/internal/solver/learning"
	"github.com/qrace/qrace/qbf"
)

// factorGraph is what is left of the matrix at a node: its open clauses, with their open literals.
type factorGraph struct {
	meter     *work.Meter
	universal []bool // by variable
	edges     []edge
	ends      []uint32 // of the clauses, among the edges
	size      int      // the literals of the whole matrix
	longest   int
}

// edge joins a clause to one of its literals.
type edge struct {
	lit qbf.Lit
	// place is the literal's in the whole matrix, under which messages last from one node to the next.
	place uint32
}

func newFactorGraph(meter *work.Meter, m *learning.Matrix) *factorGraph {
	g := &factorGraph{meter: meter, universal: work.Make[bool](meter, m.NumVars())}
	for v := range g.universal {
		meter.Tick(1)
		g.universal[v] = m.Quantifier(qbf.Var(v)) == qbf.ForAll
	}
	for c := range m.NumClauses() {
		meter.Tick(1)
		g.size += len(m.Clause(c))
		g.longest = max(g.longest, len(m.Clause(c)))
	}
	g.edges, g.ends = work.Make[edge](meter, g.size)[:0], work.Make[uint32](meter, m.NumClauses())[:0]
	return g
}

// restrict makes the graph that of the driver's node.
func (g *factorGraph) restrict(driver *learning.Driver) {
	m, edges, place := driver.Matrix(), g.edges[:0], 0
	g.ends = g.ends[:0]
	for c := range m.NumClauses() {
		clause, start := m.Clause(c), len(edges)
		g.meter.Tick(1 + len(clause)/2)
		for i, l := range clause {
			if driver.IsTrue(l) {
				edges = edges[:start]
				break
			}
			if !driver.IsTrue(l.Not()) {
				edges = append(edges, edge{l, uint32(place + i)})
			}
		}
		for len(edges) > start && g.universal[edges[len(edges)-1].lit.Var()] {
			edges = edges[:len(edges)-1] // universal reduction
		}
		if len(edges) > start {
			g.ends = append(g.ends, uint32(len(edges)))
		}
		place += len(clause)
	}
	g.edges = edges
}
