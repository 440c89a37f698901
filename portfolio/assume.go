package portfolio

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/qrace/qrace/qbf"
)

// checkAssumptions refuses what is no assignment to variables of the outermost block.
func checkAssumptions(f *qbf.Formula, assumed []qbf.Lit) error {
	isTrue := make([]bool, 2*f.NumVars())
	for _, l := range assumed {
		if int(l) >= len(isTrue) {
			return errors.New("an assumption is no literal of the formula")
		}
		switch name, _ := f.Name(l.Var().Pos()); {
		case f.Depth(l.Var()) > 0:
			return fmt.Errorf("variable %s cannot be assumed: it is not in the outermost block", name)
		case isTrue[l.Not()]:
			return fmt.Errorf("variable %s is assumed both true and false", name)
		}
		isTrue[l] = true
	}
	return nil
}

// withUnits returns a formula's prefix and clauses, with the same variables, and a clause for each literal.
func withUnits(f *qbf.Formula, units []qbf.Lit) (*qbf.Formula, error) {
	var b qbf.Builder
	for v := range qbf.Var(f.NumVars()) {
		b.Quantify(f.Quantifier(v), f.Number(v.Pos()))
	}
	for clause := range f.Clauses() {
		b.Clause(f.Numbers(clause)...)
	}
	for _, l := range units {
		b.Clause(f.Number(l))
	}
	return b.Formula()
}

// runAssuming is a race under [Options.Assume].
func runAssuming(ctx context.Context, f *qbf.Formula, c config) (Result, error) {
	if err := checkAssumptions(f, c.Assume); err != nil {
		return Result{}, err
	}
	withAssumed := func(result Result) Result {
		result.Witness = slices.Clone(result.Witness)
		for _, l := range c.Assume {
			if result.Witness != nil {
				result.Witness[l.Var()] = l
			}
		}
		return result
	}
	if announce := c.OnResult; announce != nil {
		c.OnResult = func(result Result) { announce(withAssumed(result)) }
	}
	result, err := runRace(ctx, f.Substitute(c.Assume), c)
	return withAssumed(result), err
}
