package andgraph

import (
	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/internal/structure/gates"
	"github.com/qrace/qrace/internal/structure/occurrence"
	"github.com/qrace/qrace/qbf"
)

// Recovery says which definitions become gates. Its values serve as an engine's option.
type Recovery string

// The kinds of recovery.
const (
	All  Recovery = "all"  // one-sided definitions too
	Full Recovery = "full" // only those that fix a variable's value
	None Recovery = "none" // the clauses as they are
)

// Circuit is a formula's matrix with gates in place of the variables that they define. Under the formula's
// prefix, it has the formula's verdict. Nodes 1 to NumVars are the inputs, one for each variable of the formula and
// so in prefix order. Nothing reads the input of a variable that a gate has replaced.
// The graph is the caller's to extend, and may hold gates that the root does not reach.
type Circuit struct {
	Graph *Graph
	Root  Edge

	formula *qbf.Formula
	meter   *work.Meter
	edges   []Edge // what stands for each variable

	operands, conjuncts []Edge
}

// Input returns the node of a variable.
func Input(v qbf.Var) Node { return v + 1 }

// Var returns the variable of an input that [Load] made.
func Var(input Node) qbf.Var { return input - 1 }

// Load builds the circuit of a formula. If that was read from gates, they take the place of recovery.
func Load(f *qbf.Formula, meter *work.Meter, kind Recovery) *Circuit {
	c := &Circuit{Graph: New(meter), formula: f, meter: meter, edges: work.Make[Edge](meter, f.NumVars())}
	for v := range c.edges {
		meter.Tick(2)
		c.edges[v] = c.Graph.Input().Pos()
	}
	switch carried, _ := f.Gates(); {
	case kind == None:
		c.addClauses(0, f.NumClauses())
	case len(carried) > 0:
		c.addCarried(carried)
	default:
		c.addRecovered(kind == All)
	}
	c.Root = c.conjoin()
	work.Free(meter, c.operands)
	work.Free(meter, c.conjuncts)
	c.operands, c.conjuncts = nil, nil
	return c
}

func (c *Circuit) addCarried(gates []qbf.Gate) {
	for _, gate := range gates {
		c.replace(gate.Output, True)
		c.addClauses(gate.First, gate.End)
		c.replace(gate.Output, c.conjoin())
	}
	c.addClauses(0, gates[0].First)
}

func (c *Circuit) addRecovered(oneSided bool) {
	held := c.meter.Held()
	index := occurrence.New(c.formula, c.meter)
	found := gates.Recover(c.formula, index, c.meter, oneSided)
	defer c.meter.Release(c.meter.Held() - held)
	for _, d := range found.Definitions {
		c.replace(d.Output, True)
		for _, clause := range d.Clauses {
			c.addClause(index.Literals(clause))
		}
		c.replace(d.Output, c.conjoin())
	}
	for _, clause := range found.Constraints {
		c.addClause(c.formula.Clause(int(clause)))
	}
}

// replace lets e stand for l. While an output is true, its negation drops out of its defining clauses.
func (c *Circuit) replace(l qbf.Lit, e Edge) { c.edges[l.Var()] = e ^ l&1 }

func (c *Circuit) addClauses(first, end int) {
	for i := first; i < end; i++ {
		c.addClause(c.formula.Clause(i))
	}
}

func (c *Circuit) addClause(clause []qbf.Lit) {
	c.operands = work.Grow(c.meter, c.operands[:0], len(clause))
	for _, l := range clause {
		c.operands = append(c.operands, c.edges[l.Var()]^l.Not()&1)
	}
	c.conjuncts = work.Append(c.meter, c.conjuncts, c.Graph.And(c.operands).Not())
}

// conjoin returns the conjunction of the clauses that were added since the last call.
func (c *Circuit) conjoin() Edge {
	conjunction := c.Graph.And(c.conjuncts)
	c.conjuncts = c.conjuncts[:0]
	return conjunction
}
