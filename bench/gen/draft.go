package gen

import (
	"math/rand/v2"
	"slices"

	"github.com/qrace/qrace/qbf"
)

// draft is a formula in the making, in QDIMACS numbers.
type draft struct {
	qbf.Builder
	rng  *rand.Rand
	vars int32
}

// bind adds n innermost variables and returns them.
func (d *draft) bind(q qbf.Quantifier, n int) []int32 {
	vars := make([]int32, n)
	for i := range vars {
		d.vars++
		vars[i] = d.vars
	}
	d.Quantify(q, vars...)
	return vars
}

// draw appends literals of n different variables, none of which is in the clause yet. Floyd's
// method makes every set as likely as any other, without a retry.
func (d *draft) draw(clause, vars []int32, n int) []int32 {
	start := len(clause)
	for last := len(vars) - n; last < len(vars); last++ {
		v := vars[d.rng.IntN(last+1)]
		if slices.Contains(clause[start:], v) {
			v = vars[last]
		}
		clause = append(clause, v)
	}
	for i := start; i < len(clause); i++ {
		clause[i] *= 1 - 2*d.rng.Int32N(2)
	}
	return clause
}

func negated(literals []int32) []int32 {
	opposite := make([]int32, len(literals))
	for i, l := range literals {
		opposite[i] = -l
	}
	return opposite
}
