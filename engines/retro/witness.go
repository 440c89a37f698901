package retro

import (
	"slices"

	"github.com/qrace/qrace/ddkernel"
	"github.com/qrace/qrace/internal/base/work"
)

// choice is a join that quantified some variables.
type choice struct {
	between [2]ddkernel.Func
	chosen  []ddkernel.Var
}

// opening returns, by node, values with which the first player wins. The values so far satisfy the result of a
// join, so they extend to its operands.
func (a *analysis) opening() []bool {
	values := work.Make[bool](a.meter, a.graph.Len())
	satisfy := func(f ddkernel.Func) {
		for _, l := range work.Must(a.bdd.Pick(nil, f)) {
			values[a.nodes[l.Var()]] = l.Positive()
		}
	}
	satisfy(a.losing)
	for _, c := range slices.Backward(a.choices) {
		others, _, err := a.bdd.JointSupport(nil, c.between[:]...)
		work.Check(err)
		slices.Sort(c.chosen)
		var lits []ddkernel.Lit
		for _, v := range others {
			if _, isChosen := slices.BinarySearch(c.chosen, v); !isChosen {
				lits = append(lits, v.Lit(values[a.nodes[v]]))
			}
		}
		known := work.Must(a.bdd.Cube(lits...))
		satisfy(a.and(work.Must(a.bdd.Restrict(c.between[0], known)), work.Must(a.bdd.Restrict(c.between[1], known))))
	}
	return values
}
