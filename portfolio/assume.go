package portfolio

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/qrace/qrace/qbf"
)

// assuming returns a formula's clauses with values of its outermost block put in. The variables stay as they
// are, unused, or with forced, held to their values by units.
func assuming(f *qbf.Formula, assumed []qbf.Lit, forced bool) (*qbf.Formula, error) {
	isTrue := make([]bool, 2*f.NumVars())
	for _, l := range assumed {
		if int(l) >= len(isTrue) {
			return nil, errors.New("an assumption is no literal of the formula")
		}
		switch name, _ := f.Name(l.Var().Pos()); {
		case f.Depth(l.Var()) > 0:
			return nil, fmt.Errorf("variable %s cannot be assumed: it is not in the outermost block", name)
		case isTrue[l.Not()]:
			return nil, fmt.Errorf("variable %s is assumed both true and false", name)
		}
		isTrue[l] = true
	}
	var b qbf.Builder
	for v := range qbf.Var(f.NumVars()) {
		b.Quantify(f.Quantifier(v), f.Number(v.Pos()))
	}
	var rest []qbf.Lit
	for clause := range f.Clauses() {
		if !slices.ContainsFunc(clause, func(l qbf.Lit) bool { return isTrue[l] }) {
			rest = slices.DeleteFunc(append(rest[:0], clause...), func(l qbf.Lit) bool { return isTrue[l.Not()] })
			b.Clause(f.Numbers(rest)...)
		}
	}
	for _, l := range assumed {
		if forced {
			b.Clause(f.Number(l))
		}
	}
	return b.Formula()
}

// runAssuming is a race under [Options.Assume].
func runAssuming(ctx context.Context, f *qbf.Formula, c config) (Result, error) {
	rest, err := assuming(f, c.Assume, false)
	if err != nil {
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
	result, err := runRace(ctx, rest, c)
	return withAssumed(result), err
}
