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

// Check fixes the witness and has the rest decided. The error is nil if the claim is valid.
// It returns how many values it has fixed: with none, only the verdict was checked.
func (c Claim) Check(f *qbf.Formula, decide func(*qbf.Formula) (qbf.Verdict, error), warn func(error)) (values int, _ error) {
	if _, isCircuit := f.Gates(); !isCircuit && c.NotNumbers != nil {
		return 0, c.NotNumbers
	}
	if c.Verdict == qbf.Unknown {
		return 0, Undecided{errors.New("the answer gives no verdict")}
	}
	rest, err := c.Fix(f)
	if err != nil {
		return 0, Invalid{err}
	}
	values = f.NumVars() - rest.NumVars()
	if f.Outermost().Quantifier.Goal() == c.Goal(f) && witnessLength(f) > values {
		warn(errors.New("the witness leaves out variables of the outermost block, so they stay quantified"))
	}
	verdict, err := decide(rest)
	if err != nil || verdict == c.Goal(f) {
		return values, err
	}
	under := "under its values "
	if values == 0 {
		under = ""
	}
	return values, Invalid{fmt.Errorf("the answer says %v, but %sthe formula is %v", c.Verdict, under, c.Verdict != qbf.True)}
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
