// Package circuit gives a formula's matrix as an and-graph, with gates in place of the variables
// that they define. Under the formula's prefix, the circuit has the formula's verdict.
package circuit

import (
	"github.com/qrace/qrace/internal/andgraph"
	"github.com/qrace/qrace/internal/occurrence"
	"github.com/qrace/qrace/internal/recovery"
	"github.com/qrace/qrace/internal/work"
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

// Circuit is a matrix. Nodes 1 to NumVars are the inputs, one for each variable of the formula and
// so in prefix order. Nothing reads the input of a variable that a gate has replaced.
// The graph is the caller's to extend, and may hold gates that the root does not reach.
type Circuit struct {
	Graph *andgraph.Graph
	Root  andgraph.Edge

	formula *qbf.Formula
	meter   *work.Meter
	edges   []andgraph.Edge // what stands for each variable

	operands, conjuncts []andgraph.Edge
}

// Input returns the node of a variable.
func Input(v qbf.Var) andgraph.Node { return v + 1 }

// Var returns the variable of an input that [Load] made.
func Var(input andgraph.Node) qbf.Var { return input - 1 }

// Load builds the circuit of a formula. If that was read from gates, they take the place of recovery.
func Load(f *qbf.Formula, meter *work.Meter, gates Recovery) *Circuit {
	c := &Circuit{Graph: andgraph.New(meter), formula: f, meter: meter, edges: work.Make[andgraph.Edge](meter, f.NumVars())}
	for v := range c.edges {
		meter.Tick(2)
		c.edges[v] = c.Graph.Input().Pos()
	}
	switch carried, _ := f.Gates(); {
	case gates == None:
		c.addClauses(0, f.NumClauses())
	case len(carried) > 0:
		c.addCarried(carried)
	default:
		c.addRecovered(gates == All)
	}
	c.Root = c.conjoin()
	work.Free(meter, c.operands)
	work.Free(meter, c.conjuncts)
	c.operands, c.conjuncts = nil, nil
	return c
}

func (c *Circuit) addCarried(gates []qbf.Gate) {
	for _, gate := range gates {
		c.replace(gate.Output, andgraph.True)
		c.addClauses(gate.First, gate.End)
		c.replace(gate.Output, c.conjoin())
	}
	c.addClauses(0, gates[0].First)
}

func (c *Circuit) addRecovered(oneSided bool) {
	held := c.meter.Held()
	index := occurrence.New(c.formula, c.meter)
	found := recovery.Recover(c.formula, index, c.meter, oneSided)
	defer c.meter.Release(c.meter.Held() - held)
	for _, d := range found.Definitions {
		c.replace(d.Output, andgraph.True)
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
func (c *Circuit) replace(l qbf.Lit, e andgraph.Edge) { c.edges[l.Var()] = e ^ l&1 }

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
func (c *Circuit) conjoin() andgraph.Edge {
	conjunction := c.Graph.And(c.conjuncts)
	c.conjuncts = c.conjuncts[:0]
	return conjunction
}
