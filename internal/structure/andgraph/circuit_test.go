package andgraph_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/qrace/qrace/engines/abstraction"
	"github.com/qrace/qrace/internal/base/build"
	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/internal/check/claims"
	"github.com/qrace/qrace/internal/solver/preprocess"
	"github.com/qrace/qrace/internal/structure/andgraph"
	"github.com/qrace/qrace/internal/structure/views"
	"github.com/qrace/qrace/internal/testkit/conformance"
	"github.com/qrace/qrace/internal/testkit/oracle"
	"github.com/qrace/qrace/internal/testkit/randqbf"
	"github.com/qrace/qrace/qbf"
)

// mostVars keeps out the few circuits whose copies take an engine minutes to decide.
const mostVars = 60

// decide leaves to an engine the clauses that prenexing has made too many for the oracle.
func decide(f *qbf.Formula) qbf.Verdict {
	if f.NumVars() <= 16 {
		return oracle.Decide(f)
	}
	engine := abstraction.Engine()
	return engine.Solve(conformance.Task(engine, f)).Verdict
}

func read(t *testing.T, text string) *qbf.Formula {
	t.Helper()
	f, err := qbf.Read(strings.NewReader(text), qbf.ReadOptions{Strict: true})
	if err != nil {
		t.Fatal(err, "\n", text)
	}
	return f
}

func asQCIR(t *testing.T, f *qbf.Formula) string {
	var text strings.Builder
	if err := views.Private(f).Circuit(new(work.Meter), andgraph.All).WriteQCIR(&text); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

func asQDIMACS(t *testing.T, f *qbf.Formula) string {
	var text strings.Builder
	if err := f.WriteQDIMACS(&text); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

func TestCircuitsAndTheirConversionsAgreeWithOracle(t *testing.T) {
	rounds, trues := build.Rounds(4000, 100_000), 0
	for seed := range rounds {
		c := randqbf.SmallCircuit(randqbf.Source(seed), 4+seed%20)
		f, want := c.Formula(), c.Decide()
		if f.NumVars() > mostVars {
			continue
		}
		for form, g := range map[string]*qbf.Formula{"read": f, "QDIMACS": read(t, asQDIMACS(t, f)), "QCIR": read(t, asQCIR(t, f))} {
			if got := decide(g); got != want {
				t.Fatalf("seed %d, as %s: got %v, want %v\n%s", seed, form, got, want, c.Text)
			}
		}
		if want == qbf.True {
			trues++
		}
	}
	if trues < rounds/3 || trues > 2*rounds/3 {
		t.Errorf("%d of %d circuits are true", trues, rounds)
	}
}

func TestOutermostBlockIsTheFilesOwn(t *testing.T) {
	for seed := range build.Rounds(4000, 100_000) {
		rng := randqbf.Source(seed)
		c := randqbf.SmallCircuit(rng, 4+seed%20)
		f := c.Formula()
		if f.NumVars() > mostVars {
			continue
		}
		var want, got []string
		var values []bool
		claim := claims.Claim{Verdict: f.Outermost().Quantifier.Goal()}
		for _, binding := range c.Prefix {
			if binding.Quantifier != c.Prefix[0].Quantifier {
				break
			}
			sign := 1 - 2*rng.IntN(2)
			want, values = append(want, c.Name(binding.Var)), append(values, sign > 0)
			claim.Names = append(claim.Names, c.Name(sign*binding.Var))
		}
		for v := range f.Outermost().End {
			if name, own := f.Name(v.Pos()); own {
				got = append(got, name)
			}
		}
		rest, err := claim.Fix(f)
		if err != nil || !slices.Equal(got, want) || decide(rest) != c.Decide(values...) {
			t.Fatalf("seed %d: outermost %v, values %v, error %v\n%s", seed, got, claim.Names, err, c.Text)
		}
	}
}

func TestClausesAndTermsSurviveConversion(t *testing.T) {
	for seed := range build.Rounds(1000, 30_000) {
		draft := randqbf.Small(randqbf.Source(seed))
		f := draft.Formula()
		if got, want := decide(read(t, asQCIR(t, f))), oracle.Decide(f); got != want {
			t.Fatalf("seed %d: got %v, want %v\n%v", seed, got, want, draft)
		}
		dnf := read(t, strings.Replace(draft.String(), "cnf", "dnf", 1))
		cnf, err := preprocess.Negation(dnf)
		if want := termsOf(draft).Decide(); err != nil || oracle.Decide(dnf) == want || decide(cnf) != want || decide(read(t, asQCIR(t, dnf))) != want {
			t.Fatalf("seed %d, as a DNF: error %v, want %v\n%v", seed, err, want, draft)
		}
	}
}

func termsOf(d randqbf.Draft) oracle.Circuit {
	c := oracle.Circuit{Vars: len(d.Quantifiers)}
	for i, q := range d.Quantifiers {
		c.Prefix = append(c.Prefix, oracle.Binding{Quantifier: q, Var: i + 1})
	}
	disjunction := oracle.Gate{Operator: oracle.Or}
	for _, literals := range d.Clauses {
		term := oracle.Gate{Operator: oracle.And}
		for _, l := range literals {
			term.Operands = append(term.Operands, int(l))
		}
		c.Gates = append(c.Gates, term)
		disjunction.Operands = append(disjunction.Operands, c.Vars+len(c.Gates))
	}
	c.Gates = append(c.Gates, disjunction)
	c.Output = c.Vars + len(c.Gates)
	return c
}

// wins plays the inputs from v on, and keeps the outermost player's winning values.
func wins(f *qbf.Formula, c *andgraph.Circuit, isTrue []bool, v qbf.Var) bool {
	if int(v) == f.NumVars() {
		for n := andgraph.Input(v); int(n) < c.Graph.Len(); n++ {
			fails := slices.ContainsFunc(c.Graph.Operands(n), func(e andgraph.Edge) bool { return !isTrue[e] })
			isTrue[n.Pos()], isTrue[n.Neg()] = !fails, fails
		}
		return isTrue[c.Root]
	}
	goal := f.Quantifier(v) == qbf.Exists
	for _, value := range []bool{false, true} {
		isTrue[andgraph.Input(v).Pos()], isTrue[andgraph.Input(v).Neg()] = value, !value
		if wins(f, c, isTrue, v+1) == goal {
			return goal
		}
	}
	return !goal
}

func TestWinningInputsCompleteToAWitness(t *testing.T) {
	for seed := range build.Rounds(2000, 50_000) {
		random := randqbf.SmallCircuit(randqbf.Source(seed), 8)
		f := random.Formula()
		if f.NumVars() > 12 {
			continue
		}
		c := views.Private(f).Circuit(new(work.Meter), andgraph.All)
		isTrue := make([]bool, 2*c.Graph.Len())
		isTrue[andgraph.True] = true
		verdict := qbf.VerdictOf(wins(f, c, isTrue, 0))
		value := c.Complete(func(v qbf.Var) bool { return isTrue[andgraph.Input(v).Pos()] })
		witness := conformance.Task(abstraction.Engine(), f).Decided(verdict, value).Witness
		if err := oracle.CheckWitness(f, verdict, witness); err != nil || verdict != random.Decide() {
			t.Fatalf("seed %d: %v, %v\n%s", seed, verdict, err, random.Text)
		}
	}
}

func TestGatesAreNotNamedLikeVariables(t *testing.T) {
	got := asQCIR(t, read(t, "exists(a, 4)\nforall(5)\noutput(g)\ng = or(a, h)\nh = and(4, -5)"))
	if want := "#QCIR-G14\nexists(a, 4)\nforall(5)\noutput(7)\n6 = and(4, -5)\n7 = or(a, 6)\n"; got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}
