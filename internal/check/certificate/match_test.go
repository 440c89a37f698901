package certificate

import (
	"bytes"
	"errors"
	"io"
	"strings"
	"testing"

	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/internal/check/claims"
	"github.com/qrace/qrace/qbf"
)

const (
	// The third variable must be the disjunction of the first two, and the fourth is of no account.
	clauses = "p cnf 4 3\na 1 2 0\ne 3 4 0\n-1 3 0\n-2 3 0\n1 2 -3 0\n"
	// The reply must equal the request.
	levelled = "aag 5 2 0 1 3\n2\n4\n11\n6 2 4\n8 3 5\n10 7 9\ni0 1 the request\ni1 2 reply\n"
	// Its names are numbers, but not the ones that the reader gives.
	renumbered = "#QCIR-G14\nforall(2, x)\nexists(1)\noutput(-g)\ng = xor(2, 1)\n"
)

func judge(formula string, text []byte) error {
	f := work.Must(qbf.Read(strings.NewReader(formula), qbf.ReadOptions{}))
	meter := work.NewMeter(&work.Allowance{Bytes: 64 << 20})
	claim, err := claims.ReadEvidence(bytes.NewReader(text), "proof", meter)
	if err != nil || claim.Certificate == nil {
		return err
	}
	readings, err := Match(f, *claim.Certificate)
	if err != nil {
		return err
	}
	c, err := readings.Check(meter)
	if err == nil && c.Verdict() != qbf.True {
		panic("a true formula was shown false")
	}
	return errors.Join(err, c.WriteQuery(meter, io.Discard))
}

var examples = []struct{ name, formula, text, want string }{
	{"named, with a comment and an output of the solver's own", clauses, "aag 3 2 0 3 1\n4\n2\n7\n2\n1\n6 3 5\ni0 1\ni1 2\no0 3\no1 99\no2 result\nc\nSAT\n", ""},
	{"numbered, with gaps and gates out of order", clauses, "aag 9 2 0 1 2\n2\n4\n6\n6 19 1\n18 3 5\n", ""},
	{"named without a verdict, in binary", clauses, "aig 3 2 0 1 1\n7\n\x01\x02i0 1\ni1 2\no0 3\n", ""},
	{"with the levels of QAIGER", levelled, "aag 1 1 0 1 0\n2\n2\ni0 1 the request\no0 2 reply\n", ""},
	{"with names that are numbers", renumbered, "aag 1 1 0 2 0\n2\n2\n1\ni0 2\no0 1\no1 result\n", ""},
	{"with those names and no verdict", renumbered, "aag 2 2 0 1 0\n2\n4\n2\ni0 2\ni1 x\no0 1\n", ""},
	{"with that formula's numbers", renumbered, "aag 3 1 0 1 1\n2\n6\n6 2 1\n", ""},
	{"without the function that matters", clauses, "aag 0 0 0 2 0\n1\n1\no0 4\no1 result\n", "can beat"},
	{"with its function under another name", clauses, "aag 3 2 0 2 1\n2\n4\n7\n1\n6 3 5\ni0 1\ni1 2\no0 x\no1 result\n", `such as "x"`},
	{"for the other verdict", clauses, "aag 0 0 0 3 0\n1\n1\n0\no0 1\no1 2\no2 result\n", "can beat"},
	{"reading the winner's variable", clauses, "aag 1 1 0 2 0\n2\n2\n1\ni0 4\no0 3\no1 result\n", "belongs to the winner"},
	{"with two functions for a variable", clauses, "aag 0 0 0 3 0\n0\n1\n1\no0 3\no1 3\no2 result\n", "comes twice"},
	{"with a verdict that depends", clauses, "aag 1 1 0 1 0\n2\n2\ni0 1\no0 result\n", "no constant"},
	{"with a symbol missing", clauses, "aag 2 2 0 1 0\n2\n4\n2\ni0 1\no0 3\n", "input 1 has no symbol"},
	{"numbered, with a negated output", clauses, "aag 3 2 0 1 1\n2\n4\n7\n6 3 5\n", "are not the one player's 2 variables and the other's 2"},
	{"with inputs that take no room", clauses, "aig 200000000 200000000 0 0 0\n", "200000000 inputs"},
	{"cut short", clauses, "aag 3 2 0 1 1\n2\n4\n", "proof:3: the input is cut short"},
}

func TestCertificatesOfOtherSolvers(t *testing.T) {
	for _, c := range examples {
		if err := judge(c.formula, []byte(c.text)); (err == nil) != (c.want == "") || err != nil && !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %q", c.name, err, c.want)
		}
	}
}

func FuzzCertificate(f *testing.F) {
	for _, c := range examples {
		f.Add([]byte(c.text))
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		for _, formula := range [...]string{clauses, levelled, renumbered} {
			err := judge(formula, text)
			_, isInvalid := errors.AsType[*Invalid](err)
			if _, isLocated := errors.AsType[*qbf.Problem](err); err != nil && !isInvalid && !isLocated && !errors.Is(err, ErrUnmatched) {
				t.Errorf("an error of no known kind: %v", err)
			}
		}
	})
}
