package gen

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/qrace/qrace/internal/testkit/oracle"
	"github.com/qrace/qrace/qbf"
)

// parse reads settings of the form "name=value name=value".
func parse(format string, args ...any) map[string]string {
	settings := map[string]string{}
	for setting := range strings.FieldsSeq(fmt.Sprintf(format, args...)) {
		name, value, _ := strings.Cut(setting, "=")
		settings[name] = value
	}
	return settings
}

func generate(t *testing.T, family string, seed uint64, settings map[string]string) *qbf.Formula {
	t.Helper()
	f, err := Generate(family, seed, settings)
	if err != nil {
		t.Fatal(err)
	}
	return f
}

// shape writes the prefix and the number of clauses, as in "a2 e3: 7".
func shape(f *qbf.Formula) string {
	var blocks []string
	for _, block := range f.Prefix() {
		blocks = append(blocks, fmt.Sprintf("%c%d", "ea"[block.Quantifier], block.Len()))
	}
	return fmt.Sprintf("%s: %d", strings.Join(blocks, " "), f.NumClauses())
}

func existentials(f *qbf.Formula, clause []qbf.Lit) (n int) {
	for _, l := range clause {
		if f.Quantifier(l.Var()) == qbf.Exists {
			n++
		}
	}
	return n
}

func TestShapes(t *testing.T) {
	for _, c := range []struct{ family, settings, want string }{
		{"model-a", "blocks=4 existentials=5 universals=2 clauses=9", "a2 e5 a2 e5: 9"},
		{"model-a", "blocks=1 existentials=3 clauses=0", "e3: 0"},
		{"chen-interian", "blocks=3 existentials=4 universals=2 clauses=7", "e4 a2 e4: 7"},
		{"treewidth", "blocks=5 existentials=4 universals=1 width=3 clauses=30", "e4 a1 e4 a1 e4: 30"},
		{"reachability", "system=counter size=1 depth=2", "e3 a1 e3 a1 e3: 22"},
		{"kbkf", "size=3", "e2 a1 e2 a1 e2 a1 e3: 13"},
		{"parity", "size=5", "e5 a1 e4: 18"},
		{"equality", "size=4", "e4 a4 e4: 9"},
	} {
		if got := shape(generate(t, c.family, 1, parse("%s", c.settings))); got != c.want {
			t.Errorf("%s %s: got %s, want %s", c.family, c.settings, got, c.want)
		}
	}
}

func TestOnlyTheSeedVariesAFormula(t *testing.T) {
	for _, family := range Families() {
		text := func(seed uint64) string {
			var out strings.Builder
			if err := generate(t, family.Name, seed, nil).WriteQDIMACS(&out); err != nil {
				t.Fatal(err)
			}
			return out.String()
		}
		_, random := family.Options.Resolve(parse("clauses=1"))
		if first, again, other := text(1), text(1), text(2); first != again || (first != other) != (random == nil) {
			t.Errorf("%s: the same seed repeats: %v; another seed repeats: %v", family.Name, first == again, first == other)
		}
	}
}

func TestModelADrawsEvenlyAmongClausesWithTwoExistentials(t *testing.T) {
	// Over 4 existentials and 2 universals, 4 triples hold three existentials and 12 hold two.
	const kinds, each = (4 + 12) * 8, 400
	f := generate(t, "model-a", 1, parse("existentials=2 universals=2 clauses=%d", kinds*each))
	counts := map[[3]qbf.Lit]int{}
	for clause := range f.Clauses() {
		if len(clause) != 3 || existentials(f, clause) < 2 {
			t.Fatalf("got the clause %v", clause)
		}
		counts[[3]qbf.Lit(clause)]++
	}
	for clause, n := range counts {
		if math.Abs(float64(n-each)) > 5*math.Sqrt(each) {
			t.Errorf("%v came %d times, want about %d", clause, n, each)
		}
	}
}

func TestModelAFindsRareExistentials(t *testing.T) {
	f := generate(t, "model-a", 1, parse("blocks=2 existentials=2 universals=100000 length=64 clauses=50"))
	for clause := range f.Clauses() {
		if len(clause) != 64 || existentials(f, clause) != 2 {
			t.Fatalf("got the clause %v", clause)
		}
	}
}

func TestChenInterianTakesItsShareOfEachBlock(t *testing.T) {
	f := generate(t, "chen-interian", 1, parse("blocks=4 existentials=3 universals=5 existential-literals=2 universal-literals=1"))
	for clause := range f.Clauses() {
		var depths []int
		for _, l := range clause {
			depths = append(depths, f.Depth(l.Var()))
		}
		if !slices.Equal(depths, []int{0, 1, 1, 2, 3, 3}) {
			t.Fatalf("a clause has the blocks %v", depths)
		}
	}
}

// Enough clauses join all pairs of a bag. The graph is then chordal, so it can be taken apart by
// removing vertices whose neighbours form a clique, and the most neighbours met are its treewidth.
func TestTreewidthIsTheWidth(t *testing.T) {
	for seed := range 40 {
		width := 3 + seed%4
		f := generate(t, "treewidth", uint64(seed), parse("blocks=%d existentials=9 universals=4 width=%d clauses=6000", 1+seed%5, width))
		closed := make([]uint64, f.NumVars()) // a vertex and its neighbours
		for clause := range f.Clauses() {
			for _, a := range clause {
				for _, b := range clause {
					closed[a.Var()] |= 1 << b.Var()
				}
			}
		}
		if got := chordalWidth(closed); got != width {
			t.Errorf("seed %d: the treewidth is %d, want %d", seed, got, width)
		}
	}
}

// chordalWidth returns -1 for a graph that is not chordal.
func chordalWidth(closed []uint64) (width int) {
	left := uint64(1)<<len(closed) - 1
	for range closed {
		for v := range closed {
			around, clique, neighbours := closed[v]&left, left>>v&1 == 1, -1
			for u := range closed {
				if around>>u&1 == 1 {
					clique, neighbours = clique && around&^closed[u] == 0, neighbours+1
				}
			}
			if clique {
				left, width = left&^(1<<v), max(width, neighbours)
			}
		}
	}
	if left != 0 {
		return -1
	}
	return width
}

func TestRandomFamiliesTurnFalseWithMoreClauses(t *testing.T) {
	for family, extra := range map[string]string{"model-a": "", "chen-interian": "existential-literals=1", "treewidth": "width=5"} {
		for clauses, want := range map[int]qbf.Verdict{1: qbf.True, 400: qbf.False} {
			f := generate(t, family, 1, parse("blocks=3 existentials=4 universals=3 clauses=%d %s", clauses, extra))
			if got := oracle.Decide(f); got != want {
				t.Errorf("%s with %d clauses: got %v", family, clauses, got)
			}
		}
	}
}

func TestCraftedFormulasAreFalseAndNeedEveryClause(t *testing.T) {
	for _, family := range []string{"kbkf", "parity", "equality"} {
		for size := 1; size <= 4; size++ {
			f := generate(t, family, 0, parse("size=%d", size))
			if oracle.Decide(f) != qbf.False {
				t.Errorf("%s %d is true", family, size)
			}
			for c := range f.NumClauses() {
				if oracle.Decide(without(t, f, c)) != qbf.True {
					t.Errorf("%s %d is false without clause %d", family, size, c)
				}
			}
		}
	}
}

func without(t *testing.T, f *qbf.Formula, dropped int) *qbf.Formula {
	var d draft
	for _, block := range f.Prefix() {
		d.bind(block.Quantifier, block.Len())
	}
	for c := range f.NumClauses() {
		var clause []int32
		for _, l := range f.Clause(c) {
			clause = append(clause, f.Number(l))
		}
		if c != dropped {
			d.Clause(clause...)
		}
	}
	rest, err := d.Formula()
	if err != nil {
		t.Fatal(err)
	}
	return rest
}

func TestReachabilityIsTrueFromTheShortestPlanOn(t *testing.T) {
	for _, c := range []struct {
		system      string
		size, moves int
	}{
		{"counter", 1, 1}, {"counter", 2, 3}, {"counter", 3, 7},
		{"hanoi", 1, 1}, {"hanoi", 2, 3},
		{"blocks", 1, 0}, {"blocks", 2, 2}, {"blocks", 3, 4},
	} {
		for depth := 0; 1<<depth < 2*max(c.moves, 1); depth++ {
			f := generate(t, "reachability", 0, parse("system=%s size=%d depth=%d", c.system, c.size, depth))
			if got := oracle.Decide(f); got != qbf.VerdictOf(1<<depth >= c.moves) {
				t.Errorf("%+v at depth %d: got %v", c, depth, got)
			}
		}
	}
}

func TestRefusals(t *testing.T) {
	for _, c := range []struct{ family, settings, cause string }{
		{"sudoku", "", `no family "sudoku"; there are: model-a, `},
		{"kbkf", "bits=3", `no option "bits"`},
		{"parity", "size=0", "size takes 1..1000000"},
		{"reachability", "system=chess", "blocks|hanoi|counter"},
		{"model-a", "blocks=10000000 existentials=10000000", "variables are past the limit"},
		{"model-a", "clauses=50000000", "past the limit of 50000000 literals"},
		{"model-a", "blocks=2 existentials=1", "needs two existentials"},
		{"model-a", "existentials=1 universals=1 length=4", "cannot be drawn from 3 variables"},
		{"chen-interian", "universals=1", "2 literals cannot be drawn from a block of 1"},
		{"chen-interian", "blocks=100000 clauses=1000", "past the limit of 50000000 literals"},
		{"treewidth", "width=2", "at least the clause length less one (3)"},
		{"treewidth", "width=200", "below the number of variables (200)"},
		{"treewidth", "existentials=1", "needs two existentials"},
	} {
		if _, err := Generate(c.family, 0, parse("%s", c.settings)); err == nil || !strings.Contains(err.Error(), c.cause) {
			t.Errorf("%s %s: got %v, want %q", c.family, c.settings, err, c.cause)
		}
	}
}
