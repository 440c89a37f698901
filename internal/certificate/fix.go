package certificate

import (
	"fmt"
	"slices"

	"github.com/qrace/qrace/qbf"
)

// Fix returns f with the witness's values put in: the claim is valid if that formula has its verdict.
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

// assignment returns, by literal, what the witness makes true.
func (c Claim) assignment(f *qbf.Formula) ([]bool, error) {
	vars := make(map[int32]qbf.Var, f.NumVars())
	for v := range qbf.Var(f.NumVars()) {
		vars[f.Number(v.Pos())] = v
	}
	isTrue, firstReply := make([]bool, 2*f.NumVars()), c.firstReply(f)
	for _, literal := range c.Witness {
		number := max(literal, -literal)
		v, occurs := vars[number]
		switch {
		case !occurs && int64(number) <= f.Header().Vars:
			// Solvers that size their tables by the header give values to variables that occur nowhere.
		case !occurs:
			return nil, fmt.Errorf("the formula has no variable %d", number)
		case f.Quantifier(v).Goal() != c.Verdict:
			return nil, fmt.Errorf("variable %d belongs to the player who is said to lose", number)
		case v > firstReply:
			return nil, fmt.Errorf("variable %d is not in the outermost block", number)
		case isTrue[v.Lit(literal < 0)]:
			return nil, fmt.Errorf("variable %d is both true and false", number)
		default:
			isTrue[v.Lit(literal > 0)] = true
		}
	}
	return isTrue, nil
}

// firstReply returns the loser's outermost variable that matters. Other solvers drop those that do
// not, so their outermost block reaches up to this one.
func (c Claim) firstReply(f *qbf.Formula) qbf.Var {
	first := qbf.Var(f.NumVars())
	for clause := range f.Clauses() {
		for _, l := range f.Reduce(clause) {
			if f.Quantifier(l.Var()).Goal() != c.Verdict {
				first = min(first, l.Var())
			}
		}
	}
	return first
}
