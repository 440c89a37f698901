package andgraph

import "github.com/qrace/qrace/internal/base/work"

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
