// Package randqbf makes seeded formulas for tests: with gates, deep prefixes and odd corners, and
// about as often true as false.
package randqbf

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/qrace/qrace/qbf"
)

// Draft is a formula in QDIMACS numbers that is easy to edit. The variables are 1 to
// len(Quantifiers), in prefix order.
type Draft struct {
	Quantifiers []qbf.Quantifier
	Clauses     [][]int32
}

// Source returns the generator for a seed.
func Source(seed int) *rand.Rand { return rand.New(rand.NewPCG(uint64(seed), 0x9e3779b97f4a7c15)) }

// Bind adds n innermost variables and returns them.
func (d *Draft) Bind(q qbf.Quantifier, n int) []int32 {
	vars := make([]int32, n)
	for i := range vars {
		d.Quantifiers = append(d.Quantifiers, q)
		vars[i] = int32(len(d.Quantifiers))
	}
	return vars
}

// Add adds a clause.
func (d *Draft) Add(clause ...int32) { d.Clauses = append(d.Clauses, clause) }

// Formula builds the draft.
func (d Draft) Formula() *qbf.Formula {
	var b qbf.Builder
	for i, q := range d.Quantifiers {
		b.Quantify(q, int32(i+1))
	}
	for _, clause := range d.Clauses {
		b.Clause(clause...)
	}
	f, err := b.Formula()
	if err != nil {
		panic(err)
	}
	return f
}

// String returns the draft in QDIMACS.
func (d Draft) String() string {
	var text strings.Builder
	fmt.Fprintf(&text, "p cnf %d %d\n", len(d.Quantifiers), len(d.Clauses))
	for i, q := range d.Quantifiers {
		if i == 0 || d.Quantifiers[i-1] != q {
			text.WriteByte("ea"[q])
		}
		fmt.Fprintf(&text, " %d", i+1)
		if i+1 == len(d.Quantifiers) || d.Quantifiers[i+1] != q {
			text.WriteString(" 0\n")
		}
	}
	for _, clause := range d.Clauses {
		for _, l := range clause {
			fmt.Fprintf(&text, "%d ", l)
		}
		text.WriteString("0\n")
	}
	return text.String()
}

// Shrink removes clauses and literals for as long as the formula still fails.
func (d Draft) Shrink(fails func(*qbf.Formula) bool) Draft {
	try := func(at int, replacement ...[]int32) bool {
		smaller := Draft{d.Quantifiers, slices.Concat(d.Clauses[:at], replacement, d.Clauses[at+1:])}
		if !fails(smaller.Formula()) {
			return false
		}
		d = smaller
		return true
	}
	for i := len(d.Clauses) - 1; i >= 0; i-- {
		if try(i) {
			continue
		}
		for j := len(d.Clauses[i]) - 1; j >= 0; j-- {
			try(i, slices.Concat(d.Clauses[i][:j], d.Clauses[i][j+1:]))
		}
	}
	return d
}
