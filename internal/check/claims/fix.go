package claims

import (
	"fmt"
	"slices"
	"strings"

	"github.com/qrace/qrace/qbf"
)

// Fix returns f's clauses with the witness's values put in: the claim is valid if their verdict is its Goal.
// Variables that the witness leaves out stay quantified. An error says why no such witness is valid.
func (c Claim) Fix(f *qbf.Formula) (*qbf.Formula, error) {
	isTrue, err := c.assignment(f)
	if err != nil {
		return nil, err
	}
	var b qbf.Builder
	for v := range qbf.Var(f.NumVars()) {
		if !isTrue[v.Pos()] && !isTrue[v.Neg()] {
			b.Quantify(f.Quantifier(v), f.Number(v.Pos()))
		}
	}
	var rest []int32
	for clause := range f.Clauses() {
		if slices.ContainsFunc(clause, func(l qbf.Lit) bool { return isTrue[l] }) {
			continue
		}
		rest = rest[:0]
		for _, l := range clause {
			if !isTrue[l.Not()] {
				rest = append(rest, f.Number(l))
			}
		}
		b.Clause(rest...)
	}
	return b.Formula()
}

// Goal returns the verdict that the claim gives to f's prefix and clauses, which for a DNF are negated.
func (c Claim) Goal(f *qbf.Formula) qbf.Verdict {
	return qbf.VerdictOf((c.Verdict == qbf.True) != f.Negated())
}

// assignment returns, by literal, what the witness makes true.
func (c Claim) assignment(f *qbf.Formula) ([]bool, error) {
	lookUp := c.byNumber
	if _, isCircuit := f.Gates(); isCircuit {
		lookUp = c.byName
	}
	witness, err := lookUp(f)
	if err != nil {
		return nil, err
	}
	isTrue, firstReply := make([]bool, 2*f.NumVars()), c.firstReply(f)
	for _, l := range witness {
		switch name, _ := f.Name(l.Var().Pos()); {
		case f.Quantifier(l.Var()).Goal() != c.Goal(f):
			return nil, fmt.Errorf("variable %s belongs to the player who is said to lose", name)
		case l.Var() > firstReply:
			return nil, fmt.Errorf("variable %s is not in the outermost block", name)
		case isTrue[l.Not()]:
			return nil, fmt.Errorf("variable %s is both true and false", name)
		}
		isTrue[l] = true
	}
	return isTrue, nil
}

func (c Claim) byNumber(f *qbf.Formula) (witness []qbf.Lit, _ error) {
	vars := make(map[int32]qbf.Var, f.NumVars())
	for v := range qbf.Var(f.NumVars()) {
		vars[f.Number(v.Pos())] = v
	}
	for _, literal := range c.Witness {
		number := max(literal, -literal)
		// Solvers that size their tables by the header give values to variables that occur nowhere.
		if v, occurs := vars[number]; occurs {
			witness = append(witness, v.Lit(literal > 0))
		} else if int64(number) > f.Header().Vars {
			return nil, fmt.Errorf("the formula has no variable %d", number)
		}
	}
	return witness, nil
}

func (c Claim) byName(f *qbf.Formula) (witness []qbf.Lit, _ error) {
	vars := map[string]qbf.Var{}
	for v := range qbf.Var(f.NumVars()) {
		if name, own := f.Name(v.Pos()); own {
			vars[name] = v
		}
	}
	for _, literal := range c.Names {
		name, negated := strings.CutPrefix(literal, "-")
		if _, occurs := vars[name]; !occurs && !negated {
			name = strings.TrimPrefix(name, "+")
		}
		if v, occurs := vars[name]; occurs {
			witness = append(witness, v.Lit(!negated))
		} else if literal != "0" {
			return nil, fmt.Errorf("the circuit's prefix has no variable %.40q", name)
		}
	}
	return witness, nil
}

// firstReply returns the loser's outermost variable that matters. Other solvers drop those that do
// not, so their outermost block reaches up to this one.
func (c Claim) firstReply(f *qbf.Formula) qbf.Var {
	first, goal := qbf.Var(f.NumVars()), c.Goal(f)
	for clause := range f.Clauses() {
		for _, l := range f.Reduce(clause) {
			if f.Quantifier(l.Var()).Goal() != goal {
				first = min(first, l.Var())
			}
		}
	}
	return first
}
