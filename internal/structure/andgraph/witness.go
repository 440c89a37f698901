package andgraph

import "github.com/qrace/qrace/qbf"

// Complete extends winning values of the outermost inputs to the formula's whole outermost block,
// which may hold gate variables: task.Decided(verdict, c.Complete(value)). It works only once the
// result is called, and then needs the nodes that it was built with. value may be asked for any variable of
// that block; what it says of one that the root does not read makes no difference.
func (c *Circuit) Complete(value func(qbf.Var) bool) func(qbf.Var) bool {
	var played *Copier
	return func(v qbf.Var) bool {
		// A witness is a strategy of constants, under which each gate folds to one.
		if played == nil {
			played = NewCopier(c.Graph, New(c.meter))
			for outer := range c.formula.Outermost().End {
				if input := Input(outer); c.edges[outer] == input.Pos() {
					played.Map(input, Constant(value(outer)))
				}
			}
		}
		return played.Copy(c.edges[v]) == True
	}
}
