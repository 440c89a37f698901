package claims

import (
	"errors"
	"fmt"

	"github.com/qrace/qrace/qbf"
)

// Invalid is the error for a claim that is wrong.
type Invalid struct{ Reason error }

func (e Invalid) Error() string { return e.Reason.Error() }

// Undecided is the error for a claim that could be neither confirmed nor refuted.
type Undecided struct{ Reason error }

func (e Undecided) Error() string { return e.Reason.Error() }

// Check fixes the witness and has the rest decided. It returns nil if the claim is valid.
func (c Claim) Check(f *qbf.Formula, decide func(*qbf.Formula) (qbf.Verdict, error), warn func(error)) error {
	if _, isCircuit := f.Gates(); !isCircuit && c.NotNumbers != nil {
		return c.NotNumbers
	}
	if c.Verdict == qbf.Unknown {
		return Undecided{errors.New("the answer gives no verdict")}
	}
	rest, err := c.Fix(f)
	if err != nil {
		return Invalid{err}
	}
	if f.Outermost().Quantifier.Goal() == c.Goal(f) && witnessLength(f) > f.NumVars()-rest.NumVars() {
		warn(errors.New("the witness leaves out variables of the outermost block, so they stay quantified"))
	}
	verdict, err := decide(rest)
	if err == nil && verdict != c.Goal(f) {
		return Invalid{fmt.Errorf("the answer says %v, but under its values the formula is %v", c.Verdict, c.Verdict != qbf.True)}
	}
	return err
}

// witnessLength counts the input's own variables in the outermost block.
func witnessLength(f *qbf.Formula) (length int) {
	for v := range f.Outermost().End {
		if _, own := f.Name(v.Pos()); own {
			length++
		}
	}
	return length
}
