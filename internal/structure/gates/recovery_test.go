package gates

import (
	"slices"
	"testing"

	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/internal/structure/occurrence"
	"github.com/qrace/qrace/internal/testkit/randqbf"
	"github.com/qrace/qrace/qbf"
)

// That the circuit has the formula's verdict is tested by the expansion engine's conformance.

func TestFindsEachKindOfGate(t *testing.T) {
	for name, c := range map[string]struct {
		clauses  [][]int32
		oneSided bool
		function func(a, b, c bool) bool
	}{
		"or":       {[][]int32{{4, -1}, {4, -2}, {4, -3}, {-4, 1, 2, 3}}, false, func(a, b, c bool) bool { return a || b || c }},
		"xor":      {[][]int32{{-4, 1, 2}, {-4, -1, -2}, {4, -1, 2}, {4, 1, -2}}, false, func(a, b, _ bool) bool { return a != b }},
		"ite":      {[][]int32{{-4, -1, 2}, {-4, 1, 3}, {4, -1, -2}, {4, 1, -3}}, false, func(a, b, c bool) bool { return a && b || !a && c }},
		"majority": {[][]int32{{-4, 1, 2}, {-4, 1, 3}, {-4, 2, 3}, {4, -1, -2}, {4, -1, -3}, {4, -2, -3}}, false, func(a, b, c bool) bool { return a && b || c && a != b }},
		"half":     {[][]int32{{4}, {-4, 1}, {-4, 2, 3}}, true, func(a, b, c bool) bool { return a && (b || c) }},
	} {
		d := randqbf.Draft{Clauses: c.clauses}
		d.Bind(qbf.ForAll, 3)
		d.Bind(qbf.Exists, 1)
		f, meter := d.Formula(), new(work.Meter)
		index := occurrence.New(f, meter)
		circuit := Recover(f, index, meter, c.oneSided)
		if len(circuit.Definitions) != 1 || (len(circuit.Constraints) > 0) != c.oneSided {
			t.Errorf("%s: got %+v", name, circuit)
			continue
		}
		definition := circuit.Definitions[0]
		for row := range 8 {
			isTrue := func(l qbf.Lit) bool { return l.Var() < 3 && (row>>l.Var()&1 == 1) == l.Positive() }
			fails := slices.ContainsFunc(definition.Clauses, func(c clauseID) bool { return !slices.ContainsFunc(index.Literals(c), isTrue) })
			if got := fails != definition.Output.Positive(); got != c.function(isTrue(0), isTrue(2), isTrue(4)) {
				t.Errorf("%s: row %03b is %v", name, row, got)
			}
		}
	}
}

func TestDefinitionsAreOrderedAndUnique(t *testing.T) {
	// The first formula fixes variable 6 through clauses that look one-sided too.
	drafts := []randqbf.Draft{{
		Quantifiers: []qbf.Quantifier{qbf.Exists, qbf.Exists, qbf.Exists, qbf.ForAll, qbf.Exists, qbf.Exists, qbf.Exists},
		Clauses:     [][]int32{{5}, {6, 4}, {7, 1}, {7, -6}, {-1, 7}, {-7, -6}},
	}}
	for seed := range 2000 {
		drafts = append(drafts, randqbf.Small(randqbf.Source(seed)))
	}
	for _, d := range drafts {
		f, meter := d.Formula(), new(work.Meter)
		index := occurrence.New(f, meter)
		seen := make([]bool, f.NumVars())
		for _, definition := range Recover(f, index, meter, true).Definitions {
			output := definition.Output.Var()
			if seen[output] || f.Depth(output) == 0 {
				t.Fatalf("variable %d is outermost, or defined after a use\n%v", f.Number(output.Pos()), d)
			}
			seen[output] = true
			for _, c := range definition.Clauses {
				for _, l := range index.Literals(c) {
					seen[l.Var()] = true
				}
			}
		}
	}
}
