package gen

import (
	"fmt"

	"github.com/qrace/qrace/internal/base/option"
	"github.com/qrace/qrace/qbf"
)

func chenInterian() Family {
	return Family{
		Name:    "chen-interian",
		Summary: "random clauses with a fixed number of literals from each block (Chen and Interian)",
		Options: prefixOptions(2, 20, 12, 200,
			option.Int("existential-literals", 3, 1, maxLength, "literals of a clause from each existential block"),
			option.Int("universal-literals", 2, 0, maxLength, "literals of a clause from each universal block")),
		build: buildChenInterian,
	}
}

func buildChenInterian(d *draft, o option.Values) error {
	p, err := readPrefix(o)
	if err != nil {
		return err
	}
	clauses := o.Int("clauses")
	literals := byQuantifier[int]{qbf.Exists: o.Int("existential-literals"), qbf.ForAll: o.Int("universal-literals")}
	for depth := range min(p.blocks, 2) {
		if q := p.quantifier(depth); literals[q] > p.size[q] {
			return fmt.Errorf("%d literals cannot be drawn from a block of %d variables", literals[q], p.size[q])
		}
	}
	if err := checkLiterals(clauses, p.sum(literals)); err != nil {
		return err
	}
	vars := p.bind(d)
	var clause []int32
	for range clauses {
		clause = clause[:0]
		for q, size := range p.size {
			for first := 0; first < len(vars[q]); first += size {
				clause = d.draw(clause, vars[q][first:first+size], literals[q])
			}
		}
		d.Clause(clause...)
	}
	return nil
}
