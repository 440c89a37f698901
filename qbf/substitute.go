package qbf

import "slices"

// Substitute returns the formula with some literals made true in its clauses. All variables stay as they are, those
// unused. A circuit stays one, unless a gate's own variable is given. No variable may come with both signs.
func (f *Formula) Substitute(lits []Lit) *Formula {
	isTrue := make([]bool, 2*f.NumVars())
	for _, l := range lits {
		isTrue[l] = true
	}
	rest := *f
	rest.lits, rest.bounds, rest.gates = make([]Lit, 0, len(f.lits)), make([]uint32, 1, f.NumClauses()+1), nil
	kept := make([]int, 1, f.NumClauses()+1) // by clause: how many before it are left
	for clause := range f.Clauses() {
		if !slices.ContainsFunc(clause, func(l Lit) bool { return isTrue[l] }) {
			for _, l := range clause {
				if !isTrue[l.Not()] {
					rest.lits = append(rest.lits, l)
				}
			}
			rest.bounds = append(rest.bounds, uint32(len(rest.lits)))
		}
		kept = append(kept, rest.NumClauses())
	}
	if !slices.ContainsFunc(f.gates, func(g Gate) bool { return isTrue[g.Output] || isTrue[g.Output.Not()] }) {
		for _, g := range f.gates {
			rest.gates = append(rest.gates, Gate{g.Output, kept[g.First], kept[g.End]})
		}
	}
	return &rest
}
