package portfolio

import (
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

// withAssumed lays the assumptions over the witness of a formula in which they were put in.
func withAssumed(witness, assumed []qbf.Lit) []qbf.Lit {
	if witness == nil {
		return nil
	}
	witness = slices.Clone(witness)
	for _, l := range assumed {
		witness[l.Var()] = l
	}
	return witness
}
