// Package oracle decides small formulas by trying every assignment. Tests trust it because it uses
// nothing but the definition of the quantifiers.
package oracle

import (
	"fmt"

	"github.com/qrace/qrace/qbf"
)

// game plays the variables in prefix order.
type game struct {
	formula *qbf.Formula
	fixed   []qbf.Lit
	endsAt  [][][]qbf.Lit // the clauses by their last variable
	values  []bool
}

// Decide returns the verdict. It takes time exponential in the number of variables.
func Decide(f *qbf.Formula) qbf.Verdict { return decideAfter(f, nil) }

// CheckWitness returns an error unless witness is what a right answer with this verdict carries:
// a winning assignment to the outermost block if its player wins, and otherwise nothing.
func CheckWitness(f *qbf.Formula, verdict qbf.Verdict, witness []qbf.Lit) error {
	outer, want := f.Outermost(), 0
	if outer.Quantifier.Goal() == verdict {
		want = outer.Len()
	}
	if len(witness) != want {
		return fmt.Errorf("the witness has %d literals, want %d", len(witness), want)
	}
	for i, l := range witness {
		if l.Var() != qbf.Var(i) {
			return fmt.Errorf("place %d of the witness holds literal %d", i, f.Number(l))
		}
	}
	if want > 0 && decideAfter(f, witness) != verdict {
		return fmt.Errorf("the witness %v loses", witness)
	}
	return nil
}

func decideAfter(f *qbf.Formula, fixed []qbf.Lit) qbf.Verdict {
	g := game{f, fixed, make([][][]qbf.Lit, f.NumVars()), make([]bool, f.NumVars())}
	for clause := range f.Clauses() {
		if len(clause) == 0 {
			return qbf.False
		}
		last := clause[len(clause)-1].Var()
		g.endsAt[last] = append(g.endsAt[last], clause)
	}
	return qbf.VerdictOf(g.trueFrom(0))
}

func (g *game) trueFrom(v qbf.Var) bool {
	switch {
	case int(v) == len(g.values):
		return true
	case int(v) < len(g.fixed):
		return g.trueWith(v, g.fixed[v].Positive())
	case g.formula.Quantifier(v) == qbf.Exists:
		return g.trueWith(v, false) || g.trueWith(v, true)
	default:
		return g.trueWith(v, false) && g.trueWith(v, true)
	}
}

func (g *game) trueWith(v qbf.Var, value bool) bool {
	g.values[v] = value
	for _, clause := range g.endsAt[v] {
		satisfied := false
		for _, l := range clause {
			satisfied = satisfied || g.values[l.Var()] == l.Positive()
		}
		if !satisfied {
			return false
		}
	}
	return g.trueFrom(v + 1)
}
