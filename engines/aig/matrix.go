package aig

import (
	"slices"

	"github.com/qrace/qrace/internal/base/build"
	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/qbf"
)

// use is twice a gate, plus 1 for its right operand. 0 is none.
type use uint32

// signBit is 1 for a positive edge and 2 for a negative one.
func signBit(e edge) uint8 { return 1 << (e & 1) }

// signsThrough turns a set of sign bits round if the edge is negative.
func signsThrough(signs uint8, e edge) uint8 {
	if e.Positive() {
		return signs
	}
	return signs>>1 | signs&1<<1
}

// input is a variable of the formula.
type input struct {
	origin     qbf.Var
	quantifier qbf.Quantifier
	value      qbf.Verdict // once it is assigned
	cost       float64     // under which it is queued
}

// change is a set of conjuncts, and others to put in their place.
type change struct{ removed, added []edge }

// matrix is a conjunction of literals and disjunctions in a graph. It counts the readers of each
// node and lists its uses, so that a change costs only as much as the part that it touches.
type matrix struct {
	graph
	inputs []input // by node, in the order of the prefix
	// prover is the player who wants the conjunction true: the universal one if it is the matrix's negation.
	prover    qbf.Quantifier
	refuted   bool
	conjuncts int
	listed    []node // every conjunct's node, among others that once were
	facts     []node // new conjuncts and assigned inputs, which their readers do not know of yet

	liveGates  int
	liveInputs [2]int // by quantifier
	linked     node   // the gates before it are on the lists of uses
	stack      []edge
	opening    []edge
}

// size counts the gates that the matrix would have as one circuit.
func (m *matrix) size() int { return m.liveGates + m.conjuncts }

func (m *matrix) live(n node) bool { return m.vertices[n].readers > 0 }

// asConjunct returns the edge by which n is a conjunct.
func (m *matrix) asConjunct(n node) edge { return n.Lit(m.vertices[n].conjunct == 1) }

// refer adds one reader to e, or takes one away, and follows the gates that so come alive or die.
func (m *matrix) refer(e edge, delta int32) {
	turning, stack := max(delta, 0), m.stack[:0]
	for {
		n := e.Var()
		v := &m.vertices[n]
		v.readers += delta
		switch {
		case v.readers != turning || n == 0:
		case m.isGate(n):
			m.liveGates += int(delta)
			m.meter.Tick(2)
			stack, e = append(work.Grow(m.meter, stack, 1), v.left), v.right
			continue
		default:
			m.liveInputs[m.inputs[n].quantifier] += int(delta)
		}
		if len(stack) == 0 {
			m.stack = stack
			return
		}
		stack, e = stack[:len(stack)-1], stack[len(stack)-1]
	}
}

func (m *matrix) referAll(edges []edge, delta int32) {
	for _, e := range edges {
		m.refer(e, delta)
		m.meter.Tick(1)
	}
}

// growth returns what a change would add to the size.
func (m *matrix) growth(c *change) int {
	before := m.liveGates
	m.referAll(c.added, 1)
	m.referAll(c.removed, -1)
	growth := m.liveGates - before - len(c.removed)
	m.referAll(c.removed, 1)
	m.referAll(c.added, -1)
	for _, e := range c.added {
		if e == bottom {
			return -m.size()
		}
		if e != top {
			growth++
		}
	}
	return growth
}

// apply makes a change. The old conjuncts keep their gates alive until the new ones hold them.
func (m *matrix) apply(c *change) {
	for _, e := range c.removed {
		m.vertices[e.Var()].conjunct = 0
	}
	m.conjuncts -= len(c.removed)
	m.require(c.added)
	m.referAll(c.removed, -1)
	m.link()
}

// require adds conjuncts, and opens those that are conjunctions.
func (m *matrix) require(edges []edge) {
	m.opening = work.Append(m.meter, m.opening[:0], edges...)
	for next := 0; next < len(m.opening); next++ {
		m.meter.Tick(2)
		e := m.opening[next]
		switch v := &m.vertices[e.Var()]; {
		case e == top || v.conjunct == signBit(e):
		case e == bottom || v.conjunct != 0:
			m.refuted = true
		case !e.Positive() || !m.isGate(e.Var()):
			v.conjunct = signBit(e)
			m.conjuncts++
			m.refer(e, 1)
			m.listed = work.Append(m.meter, m.listed, e.Var())
			m.facts = work.Append(m.meter, m.facts, e.Var())
		case v.place == 0:
			v.place = 1
			m.opening = work.Append(m.meter, m.opening, v.left, v.right)
		}
	}
	for _, e := range m.opening {
		m.vertices[e.Var()].place = 0
	}
}

func (m *matrix) link() {
	for ; m.linked < m.end(); m.linked++ {
		v := &m.vertices[m.linked]
		for side, operand := range [...]edge{v.left, v.right} {
			head := &m.vertices[operand.Var()].firstUse
			v.nextUse[side], *head = *head, use(m.linked)<<1|use(side)
		}
		m.meter.Tick(1)
	}
}

// appendConjuncts lists the conjuncts, the oldest first.
func (m *matrix) appendConjuncts(edges []edge) []edge {
	m.meter.Tick(4 * len(m.listed))
	m.listed = slices.DeleteFunc(m.listed, func(n node) bool { return m.vertices[n].conjunct == 0 })
	slices.Sort(m.listed)
	m.listed = slices.Compact(m.listed)
	edges = work.Grow(m.meter, edges, len(m.listed))
	for _, n := range m.listed {
		edges = append(edges, m.asConjunct(n))
	}
	return edges
}

// collect drops the dead gates, and moves the others down in their order. No fact may be pending.
func (m *matrix) collect() {
	images, kept := work.Make[edge](m.meter, len(m.vertices)), node(0)
	m.listed = m.listed[:0]
	for n, v := range m.vertices {
		m.meter.Tick(1)
		if m.isGate(node(n)) && v.readers == 0 {
			continue
		}
		if v.conjunct != 0 {
			m.listed = append(m.listed, kept)
		}
		v.left, v.right, v.firstUse = mapped(images, v.left), mapped(images, v.right), 0
		m.vertices[kept], images[n] = v, kept.Pos()
		kept++
	}
	work.Free(m.meter, images)
	m.vertices, m.linked = m.vertices[:kept], m.firstGate
	if build.Debug && (int(kept-m.firstGate) != m.liveGates || len(m.listed) != m.conjuncts || len(m.facts) > 0) {
		panic("aig: the matrix has lost count")
	}
	m.rehash()
	m.link()
}
