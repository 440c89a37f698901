package andgraph

import (
	"slices"

	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/qbf"
)

// Complete extends winning values of the outermost inputs to the formula's whole outermost block,
// which may hold gate variables: task.Decided(verdict, c.Complete(value)). It works only once the
// result is called, and then needs the nodes that it was built with. value may be asked for any variable of
// that block; what it says of one that the root does not read makes no difference.
func (c *Circuit) Complete(value func(qbf.Var) bool) func(qbf.Var) bool {
	var isTrue []bool
	return func(v qbf.Var) bool {
		if isTrue == nil {
			isTrue = c.evaluateOutermost(value)
		}
		return isTrue[c.edges[v]]
	}
}

// evaluateOutermost returns, by edge, the values of what stands for the outermost variables.
func (c *Circuit) evaluateOutermost(value func(qbf.Var) bool) []bool {
	outermost := c.edges[:c.formula.Outermost().End]
	isTrue := work.Make[bool](c.meter, 2*int(slices.Max(outermost).Var()+1))
	for _, n := range c.Graph.Cone(outermost) {
		holds := !slices.ContainsFunc(c.Graph.Operands(n), func(e Edge) bool { return !isTrue[e] })
		if n != True.Var() && !c.Graph.IsGate(n) {
			holds = value(Var(n))
		}
		isTrue[n.Lit(holds)] = true
	}
	return isTrue
}
