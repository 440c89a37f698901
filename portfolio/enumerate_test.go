package portfolio_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"slices"
	"strings"
	"testing"

	"github.com/qrace/qrace/portfolio"
	"github.com/qrace/qrace/qbf"
)

func ExampleCount() {
	// Of 100 variables, the first two must not both be false.
	var b qbf.Builder
	for number := range int32(100) {
		b.Quantify(qbf.Exists, number+1)
	}
	b.Clause(1, 2)
	formula, err := b.Formula()
	if err != nil {
		log.Fatal(err)
	}
	found, err := portfolio.Count(context.Background(), formula, portfolio.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(found.Count, "complete:", found.Reason == nil)
	// Output: 950737950171172051122527404032 complete: true
}

func TestEnumerateAnswersForTheInput(t *testing.T) {
	const universal = "universal"
	for text, want := range map[string]string{
		"p cnf 0 0\n":    "[]",
		"p cnf 0 1\n0\n": "",
		"p dnf 0 0\n":    "",
		"p dnf 0 1\n0\n": "[]",
		"p cnf 9 2\ne 1 0\na 3 0\ne 4 0\n7 3 4 0\n-4 0\n":                          "[7 -1] [7 1]",
		"p dnf 3 3\ne 1 2 0\na 3 0\n1 3 0\n1 -3 0\n2 3 0\n":                        "[1 -2] [1 2]",
		"p dnf 2 1\na 2 0\n1 0\n":                                                  "[1]",
		"p cnf 2 1\na 1 0\ne 2 0\n1 2 0\n":                                         universal,
		"p dnf 2 1\na 1 0\ne 2 0\n1 2 0\n":                                         universal,
		"exists(a, b, c)\noutput(g)\nh = and(a, b)\ni = and(b, c)\ng = or(h, i)\n": "[-a b c] [a b -c] [a b c]",
		"free(a)\noutput(g)\nh = or(a, x, y)\ng = exists(x, y; h)\n":               "[-a] [a]",
		"output(g)\nh = or(x, y)\ni = forall(y; h)\ng = exists(x; i)\n":            "[]",
		"forall(a)\noutput(g)\nt = and()\nh = xor(a, t)\ng = or(a, h)\n":           universal,
	} {
		f, err := qbf.Read(strings.NewReader(text), qbf.ReadOptions{})
		if err != nil {
			t.Fatal(err)
		}
		var got []string
		found, err := portfolio.Enumerate(t.Context(), f, portfolio.Options{}, func(solution []qbf.Lit) bool {
			var names []string
			for _, l := range solution {
				name, _ := f.Name(l)
				names = append(names, name)
			}
			got = append(got, fmt.Sprint(names))
			return true
		})
		slices.Sort(got)
		if errors.Is(err, portfolio.ErrUniversal) {
			got = []string{universal}
		} else if err != nil || found.Reason != nil || found.Verdict != qbf.VerdictOf(want != "") || found.Count.Int64() != int64(len(got)) {
			t.Errorf("%q: got %+v (%v)", text, found, err)
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%q: got %v, want %s", text, got, want)
		}
	}
}
