package andgraph

import (
	"slices"

	"github.com/qrace/qrace/internal/base/work"
)

// visit is a node on the walk's stack, and the operands that are still to look at.
type visit struct {
	node      Node
	next, end uint32
}

// Cone returns the nodes that roots reach, operands before their conjunctions.
// The slice is valid until the next call.
func (g *Graph) Cone(roots []Edge) []Node {
	if missing := len(g.nodes) - len(g.visited); missing > 0 {
		g.visited = work.Grow(g.meter, g.visited, missing)[:len(g.nodes)]
	}
	g.cone = work.Grow(g.meter, g.cone[:0], len(g.nodes))
	for _, root := range roots {
		if !g.visited[root.Var()] {
			g.walk(root.Var())
		}
	}
	for _, n := range g.cone {
		g.visited[n] = false
	}
	return g.cone
}

func (g *Graph) walk(root Node) {
	nodes, operands, visited, cone, pending := g.nodes, g.operands, g.visited, g.cone, g.pending
	visited[root] = true
	top := visit{root, nodes[root].start, nodes[root].end}
	for {
		for top.next < top.end {
			n := operands[top.next].Var()
			top.next++
			if visited[n] {
				continue
			}
			visited[n] = true
			if start, end := nodes[n].start, nodes[n].end; start == end {
				cone = append(cone, n)
			} else {
				g.meter.Tick(int(end - start))
				pending, top = append(pending, top), visit{n, start, end}
			}
		}
		cone = append(cone, top.node)
		if len(pending) == 0 {
			break
		}
		top, pending = pending[len(pending)-1], pending[:len(pending)-1]
	}
	g.meter.Tick(1)
	g.cone, g.pending = cone, pending
}

// Conjuncts lists the operands of a conjunction, and of the conjunctions among them, the oldest first.
func (g *Graph) Conjuncts(root Edge) []Edge {
	implied := work.Make[bool](g.meter, 2*int(root.Var()+1))
	defer work.Free(g.meter, implied)
	implied[root] = true
	var conjuncts []Edge
	for at := len(implied) - 1; at >= 0; at-- {
		g.meter.Tick(1)
		switch e := Edge(at); {
		case !implied[e]:
		case e.Positive() && g.IsGate(e.Var()):
			for _, operand := range g.Operands(e.Var()) {
				implied[operand] = true
				g.meter.Tick(1)
			}
		default:
			conjuncts = work.Append(g.meter, conjuncts, e)
		}
	}
	slices.Reverse(conjuncts)
	return conjuncts
}
