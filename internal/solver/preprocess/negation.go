package preprocess

import (
	"slices"

	"github.com/qrace/qrace/qbf"
)

// Negation returns a CNF whose verdict is the opposite of that of f's prefix and clauses. So for a
// formula that was read from a DNF, it has the verdict of the DNF. The players change places, and a new
// innermost variable for each clause implies that the clause fails.
func Negation(f *qbf.Formula) (*qbf.Formula, error) {
	var b qbf.Builder
	used := make([]int32, f.NumVars())
	for v := range qbf.Var(f.NumVars()) {
		used[v] = f.Number(v.Pos())
		b.Quantify(f.Quantifier(v).Opponent(), used[v])
	}
	for clause := range f.Clauses() {
		if len(clause) == 0 {
			return b.Formula()
		}
	}
	slices.Sort(used)
	failures := make([]int32, 0, f.NumClauses())
	for number := int32(1); len(failures) < cap(failures); number++ {
		if len(used) > 0 && used[0] == number {
			used = used[1:]
		} else {
			failures = append(failures, number)
		}
	}
	b.Quantify(qbf.Exists, failures...)
	b.Clause(failures...)
	for i, failure := range failures {
		for _, l := range f.Clause(i) {
			b.Clause(-failure, -f.Number(l))
		}
	}
	return b.Formula()
}
