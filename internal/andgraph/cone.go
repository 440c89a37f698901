package andgraph

import "github.com/qrace/qrace/internal/work"

// visit is a node on the walk's stack, and the next of its operands to look at.
type visit struct {
	node Node
	next uint32
}

// Cone returns the nodes that roots reach, operands before their conjunctions.
// The slice is valid until the next call.
func (g *Graph) Cone(roots []Edge) []Node {
	if missing := len(g.nodes) - len(g.visited); missing > 0 {
		g.visited = work.Grow(g.meter, g.visited, missing)[:len(g.nodes)]
	}
	g.cone = g.cone[:0]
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
	g.visited[root] = true
	top := visit{root, g.nodes[root].start}
	for {
		for top.next < g.nodes[top.node].end {
			operand := g.operands[top.next].Var()
			top.next++
			if !g.visited[operand] {
				g.visited[operand] = true
				g.pending = append(g.pending, top)
				top = visit{operand, g.nodes[operand].start}
			}
		}
		g.meter.Tick(1 + len(g.Operands(top.node))/2)
		g.cone = append(work.Grow(g.meter, g.cone, 1), top.node)
		if len(g.pending) == 0 {
			return
		}
		top, g.pending = g.pending[len(g.pending)-1], g.pending[:len(g.pending)-1]
	}
}
