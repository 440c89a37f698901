package prove

import (
	"errors"
	"io"

	"github.com/qrace/qrace/internal/base/unpack"
	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/internal/check/certificate"
	"github.com/qrace/qrace/internal/check/claims"
	"github.com/qrace/qrace/qbf"
)

// Read finds a certificate for a formula in a text, which may be a solver's log. It does not check it.
func Read(f *qbf.Formula, text io.Reader, meter *work.Meter) (certificate.Readings, error) {
	const name = "certificate"
	content, err := unpack.Content(text)
	if err != nil {
		return nil, &qbf.Problem{Name: name, Line: 1, Cause: err}
	}
	claim, err := claims.ReadEvidence(content, name, meter)
	switch {
	case err != nil && !errors.Is(err, claims.ErrNoVerdict):
		return nil, err
	case claim.Certificate == nil:
		return nil, &qbf.Problem{Name: name, Line: 1, Cause: errors.New(`no AIGER: want a line that starts with "aag" or "aig"`)}
	}
	readings, err := certificate.Match(f, *claim.Certificate)
	if errors.Is(err, certificate.ErrUnmatched) {
		err = &qbf.Problem{Name: name, Line: claim.CertificateLine, Cause: err}
	}
	return readings, err
}
