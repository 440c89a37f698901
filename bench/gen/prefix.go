package gen

import (
	"fmt"

	"github.com/qrace/qrace/internal/base/option"
	"github.com/qrace/qrace/qbf"
)

// maxLength bounds the literals that a random clause draws at a time.
const maxLength = 64

// prefix is the shape of a random formula's prefix: alternating blocks, the innermost existential.
type prefix struct {
	blocks int
	size   byQuantifier[int] // of each block
}

type byQuantifier[T any] [2]T

func prefixOptions(blocks, existentials, universals, clauses int, more ...option.Option) option.Table {
	return append(option.Table{
		option.Int("blocks", blocks, 1, maxVars, "quantifier blocks; the innermost is existential"),
		option.Int("existentials", existentials, 1, maxVars, "variables in each existential block"),
		option.Int("universals", universals, 1, maxVars, "variables in each universal block"),
		option.Int("clauses", clauses, 0, maxLiterals, "clauses"),
	}, more...)
}

func readPrefix(o option.Values) (prefix, error) {
	p := prefix{o.Int("blocks"), byQuantifier[int]{qbf.Exists: o.Int("existentials"), qbf.ForAll: o.Int("universals")}}
	if vars := p.sum(p.size); vars > maxVars {
		return p, fmt.Errorf("%d variables are past the limit of %d", vars, maxVars)
	}
	return p, nil
}

func (p prefix) quantifier(depth int) qbf.Quantifier {
	if (p.blocks-depth)%2 == 1 {
		return qbf.Exists
	}
	return qbf.ForAll
}

// sum adds up an amount that each block has.
func (p prefix) sum(each byQuantifier[int]) int64 {
	return int64((p.blocks+1)/2)*int64(each[qbf.Exists]) + int64(p.blocks/2)*int64(each[qbf.ForAll])
}

// bind adds the prefix to a draft, and returns each player's variables, outermost first.
func (p prefix) bind(d *draft) (vars byQuantifier[[]int32]) {
	for depth := range p.blocks {
		q := p.quantifier(depth)
		vars[q] = append(vars[q], d.bind(q, p.size[q])...)
	}
	return vars
}

func checkLiterals(clauses int, length int64) error {
	if int64(clauses)*length > maxLiterals {
		return fmt.Errorf("%d clauses of length %d are past the limit of %d literals", clauses, length, maxLiterals)
	}
	return nil
}
