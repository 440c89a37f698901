package portfolio

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/qrace/qrace/internal/base/aiger"
	"github.com/qrace/qrace/internal/base/machine"
	"github.com/qrace/qrace/internal/base/unpack"
	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/internal/check/certificate"
	"github.com/qrace/qrace/qbf"
)

// ErrInvalidWitness is matched by the error of [CheckWitness] for values that lose.
var ErrInvalidWitness = errors.New("the witness is invalid")

// CheckWitness returns nil if the player of the outermost block still wins once some of its literals are true.
// It decides the rest by a race; if a limit ends that, the error is the [Result.Reason].
func CheckWitness(ctx context.Context, f *qbf.Formula, witness []qbf.Lit, options Options) error {
	options.Assume, options.Witness, options.OnResult = witness, false, nil
	result, err := Solve(ctx, f, options)
	if err = cmp.Or(err, result.Reason); err != nil {
		return err
	}
	if wins := f.Outermost().Quantifier.Goal() == result.Verdict; wins == f.Negated() {
		return fmt.Errorf("%w: under its values the formula is %v", ErrInvalidWitness, result.Verdict)
	}
	return nil
}

// CheckCertificate reads a strategy in AIGER, of either style and from any solver, and returns the verdict that it proves.
// The error matches [ErrInvalidCertificate] if it proves none, and is a [*qbf.Problem] if the text cannot be read.
func CheckCertificate(ctx context.Context, f *qbf.Formula, text io.Reader) (qbf.Verdict, error) {
	meter := work.NewMeter(&work.Allowance{Stop: func() error { return context.Cause(ctx) }, Bytes: machine.Memory()})
	functions, err := readCertificate(f, text, meter)
	if err == nil {
		err = functions.Check(meter)
	}
	if _, isInvalid := errors.AsType[*certificate.Invalid](err); isInvalid {
		return qbf.Unknown, fmt.Errorf("%w: %w", ErrInvalidCertificate, err)
	} else if err != nil {
		return qbf.Unknown, err
	}
	return functions.Verdict(), nil
}

func readCertificate(f *qbf.Formula, text io.Reader, meter *work.Meter) (*certificate.Certificate, error) {
	const name = "certificate"
	content, err := unpack.Content(text)
	if err != nil {
		return nil, &qbf.Problem{Name: name, Line: 1, Cause: err}
	}
	source, isAIGER := aiger.Detect(content)
	if !isAIGER {
		return nil, &qbf.Problem{Name: name, Line: 1, Cause: errors.New(`no AIGER: want "aag" or "aig" first`)}
	}
	circuit, err := certificate.ReadCircuit(source, name, meter)
	if err != nil {
		return nil, err
	}
	return certificate.Match(f, circuit)
}
