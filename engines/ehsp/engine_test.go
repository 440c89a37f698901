package ehsp

import (
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/qrace/qrace/engines"
	"github.com/qrace/qrace/internal/base/build"
	"github.com/qrace/qrace/internal/base/option"
	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/internal/testkit/conformance"
	"github.com/qrace/qrace/internal/testkit/oracle"
	"github.com/qrace/qrace/internal/testkit/randqbf"
	"github.com/qrace/qrace/qbf"
)

// run solves f within some 50 million ticks.
func run(t *testing.T, f *qbf.Formula, settings option.Settings) engines.Answer {
	t.Helper()
	options, err := Engine().Options.Resolve(settings)
	if err != nil {
		t.Fatal(err)
	}
	meter := work.NewMeter(&conformance.Limits{Checkpoints: 1000})
	answer, err := Engine().Run(engines.Task{Formula: f, Options: options, Witness: true, Meter: meter})
	if err != nil {
		t.Fatalf("options %v: %v", settings, err)
	}
	return answer
}

func read(t *testing.T, text string) *qbf.Formula {
	t.Helper()
	f, err := qbf.Read(strings.NewReader(text), qbf.ReadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	return f
}

// chenInterian draws clauses with so many literals from each block. The innermost is existential.
func chenInterian(seed, clauses int, sizes, widths []int) randqbf.Draft {
	rng, d := randqbf.Source(seed), randqbf.Draft{Clauses: make([][]int32, clauses)}
	for block, size := range sizes {
		vars := d.Bind([]qbf.Quantifier{qbf.ForAll, qbf.Exists}[(len(sizes)-block)%2], size)
		for c := range d.Clauses {
			for _, i := range rng.Perm(size)[:widths[block]] {
				d.Clauses[c] = append(d.Clauses[c], vars[i]*int32(1-2*rng.IntN(2)))
			}
		}
	}
	return d
}

func TestPapersExampleOfHyperBinaryResolution(t *testing.T) {
	f := read(t, "p cnf 7 7\na 7 0\ne 1 2 3 4 5 6 0\n1 7 0\n2 7 0\n3 7 0\n4 7 0\n5 7 0\n6 7 0\n-1 -2 -3 -4 -5 -6 0\n")
	for _, on := range []bool{true, false} {
		answer := run(t, f, option.Settings{"hyper-binary": strconv.FormatBool(on), "equality": "false", "simplify": "false"})
		if err := oracle.CheckWitness(f, qbf.False, answer.Witness); answer.Verdict != qbf.False || err != nil {
			t.Errorf("got %v, want false; witness: %v", answer.Verdict, err)
		}
		if searched := answer.Counters["propagations"] > 0; searched == on {
			t.Errorf("with the rule %v: searched %v", on, searched)
		}
	}
}

func TestPapersExampleOfEqualityReduction(t *testing.T) {
	f := read(t, "p cnf 4 5\ne 1 0\na 3 4 0\ne 2 0\n1 -2 0\n-1 2 0\n1 -2 3 0\n2 -4 0\n1 2 4 0\n")
	for setting, replaced := range map[string]int64{"true": 1, "false": 0} {
		answer := run(t, f, option.Settings{"hyper-binary": "false", "equality": setting, "simplify": "false"})
		if answer.Verdict != qbf.True || !slices.Equal(answer.Witness, []qbf.Lit{qbf.Var(0).Pos()}) {
			t.Errorf("got %v with %v, want true with x1", answer.Verdict, answer.Witness)
		}
		if searched := answer.Counters["propagations"] > 0; answer.Counters["replaced variables"] != replaced || searched == (replaced > 0) {
			t.Errorf("with the rule %s: %v", setting, answer.Counters)
		}
	}
}

// The paper calls any equivalence with a universal false.
func TestEquivalenceWithUniversalDependsOnOrder(t *testing.T) {
	for prefix, want := range map[string]qbf.Verdict{"a 1 0\ne 2 0\n": qbf.True, "e 2 0\na 1 0\n": qbf.False} {
		if answer := run(t, read(t, "p cnf 2 2\n"+prefix+"1 -2 0\n-1 2 0\n"), nil); answer.Verdict != want {
			t.Errorf("%q: got %v, want %v", prefix, answer.Verdict, want)
		}
	}
}

// These formulas have no short clauses, so they outlast the first fixpoint and are probed out of order.
func TestReasoningAtEveryNodeAgreesWithOracle(t *testing.T) {
	totals := map[string]int64{}
	for seed := range build.Rounds(1500, 40_000) {
		rng := randqbf.Source(1<<20 + seed)
		blocks := 2 + rng.IntN(4)
		sizes, widths := append(slices.Repeat([]int{8 / (blocks - 1)}, blocks-1), 5), append(slices.Repeat([]int{1}, blocks-1), 2)
		draft := chenInterian(seed, 10+rng.IntN(12*blocks), sizes, widths)
		for c, clause := range draft.Clauses {
			if i := rng.IntN(len(clause)); len(clause) > 3 {
				draft.Clauses[c] = slices.Delete(clause, i, i+1)
			}
		}
		f := draft.Formula()
		settings := option.Settings{
			"simplify": "false", "probe-share": "100", "survey-share": strconv.Itoa(50 * rng.IntN(3)), "reduce": "1",
			"learning": strconv.FormatBool(rng.IntN(3) > 0), "hyper-binary": strconv.FormatBool(rng.IntN(3) > 0),
		}
		answer, want := run(t, f, settings), oracle.Decide(f)
		if err := oracle.CheckWitness(f, want, answer.Witness); answer.Verdict != want || err != nil {
			t.Fatalf("seed %d, options %v: got %v, want %v; witness: %v\n%v", seed, settings, answer.Verdict, want, err, draft)
		}
		totals[want.String()]++
		for name, count := range answer.Counters {
			totals[name] += count
		}
	}
	for _, name := range []string{"true", "false", "failed literals", "equivalences in search", "learned cubes"} {
		if totals[name] < 100 {
			t.Errorf("%s: only %d, too few to test anything", name, totals[name])
		}
	}
}

// Activity alone does not satisfy so large a formula this near the threshold.
func TestSurveysSatisfyLargeRandomFormula(t *testing.T) {
	answer := run(t, chenInterian(1, 8200, []int{2000}, []int{3}).Formula(), nil)
	if answer.Verdict != qbf.True || answer.Counters["surveys"] == 0 {
		t.Errorf("got %v with %v, want true by surveys", answer.Verdict, answer.Counters)
	}
}

func TestUniversalPlayerOpensWell(t *testing.T) {
	answer := run(t, chenInterian(1, 1200, []int{80, 100}, []int{2, 3}).Formula(), nil)
	if cubes := answer.Counters["learned cubes"]; answer.Verdict != qbf.False || cubes > 0 {
		t.Errorf("got %v after %d cubes, want false at the first attempt", answer.Verdict, cubes)
	}
}
