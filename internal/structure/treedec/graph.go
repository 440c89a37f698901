package treedec

import (
	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/qbf"
)

// matrixVertices is the most vertices that a bit matrix holds: 2 MB, which stays in the cache.
const matrixVertices = 4096

// graph is a graph that gains edges and loses vertices. It starts as adjacency lists, and becomes
// a bit matrix once few vertices are left, which is when elimination makes it dense.
type graph struct {
	meter   *work.Meter
	degree  []uint32
	removed []bool
	left    int

	lists  *adjacencyLists // nil once there is a matrix
	matrix *bitMatrix
}

func newGraph(meter *work.Meter, n int) *graph {
	g := &graph{meter: meter, degree: work.Make[uint32](meter, n), removed: work.Make[bool](meter, n), left: n}
	if n <= matrixVertices {
		g.matrix = newBitMatrix(meter, g.removed, n)
	} else {
		g.lists = newAdjacencyLists(meter, g.removed)
	}
	return g
}

func (g *graph) free() {
	work.Free(g.meter, g.degree)
	work.Free(g.meter, g.removed)
	if g.lists != nil {
		g.lists.free()
	} else {
		g.matrix.free()
	}
}

// full reports that the graph has taken all the memory that an order is worth.
func (g *graph) full() bool { return g.lists != nil && g.lists.edges >= mostEdges }

// ticksToTest is the cost of so many calls of adjacent.
func (g *graph) ticksToTest(pairs int) int {
	if g.lists != nil {
		return 2 * pairs
	}
	return 1 + pairs/4
}

func (g *graph) adjacent(a, b qbf.Var) bool {
	if g.lists != nil {
		return g.lists.adjacent(a, b)
	}
	return g.matrix.adjacent(a, b)
}

// connect adds an edge that is not there yet.
func (g *graph) connect(a, b qbf.Var) {
	g.degree[a]++
	g.degree[b]++
	if g.lists != nil {
		g.lists.connect(a, b)
	} else {
		g.matrix.connect(a, b)
	}
}

// neighbours appends v's neighbours to found.
func (g *graph) neighbours(v qbf.Var, found []qbf.Var) []qbf.Var {
	if g.lists != nil {
		return append(found, g.lists.neighbours(v)...)
	}
	return g.matrix.commonNeighbours(v, v, found)
}

// commonNeighbours appends the neighbours of both a and b to found.
func (g *graph) commonNeighbours(a, b qbf.Var, found []qbf.Var) []qbf.Var {
	if g.lists == nil {
		return g.matrix.commonNeighbours(a, b, found)
	}
	if g.degree[a] > g.degree[b] {
		a, b = b, a
	}
	for _, u := range g.lists.neighbours(a) {
		g.meter.Tick(1)
		if g.lists.adjacent(b, u) {
			found = append(found, u)
		}
	}
	return found
}

func (g *graph) remove(v qbf.Var, neighbours []qbf.Var) {
	g.removed[v] = true
	g.left--
	for _, u := range neighbours {
		g.degree[u]--
		if g.lists == nil {
			g.matrix.forget(u, v)
		}
	}
	if g.lists != nil && g.left <= matrixVertices {
		g.becomeMatrix()
	}
}

func (g *graph) becomeMatrix() {
	g.matrix = newBitMatrix(g.meter, g.removed, g.left)
	for _, v := range g.matrix.vertices {
		for _, u := range g.lists.neighbours(v) {
			if u < v {
				g.matrix.connect(u, v)
			}
		}
	}
	g.lists.free()
	g.lists = nil
}
