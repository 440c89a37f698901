package qcdcl

import (
	"math/rand/v2"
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

// run solves f within some 20 million ticks.
func run(t *testing.T, f *qbf.Formula, seed uint64, settings option.Settings) engines.Answer {
	t.Helper()
	options, err := Engine().Options.Resolve(settings)
	if err != nil {
		t.Fatal(err)
	}
	meter := work.NewMeter(&conformance.Limits{Checkpoints: 400})
	answer, err := Engine().Run(engines.Task{Formula: f, Options: options, Seed: seed, Witness: true, Meter: meter})
	if err != nil {
		t.Fatalf("options %v: %v", settings, err)
	}
	return answer
}

func oneOf(rng *rand.Rand, words ...string) string { return words[rng.IntN(len(words))] }

// Simplification alone decides most small formulas, so it is off here, and every interval is short.
func TestRestlessSearchAgreesWithOracle(t *testing.T) {
	for seed := range build.Rounds(3000, 60_000) {
		rng := randqbf.Source(1<<20 + seed)
		draft := randqbf.Small(rng)
		f := draft.Formula()
		want := oracle.Decide(f)
		for _, dependencies := range []string{"alternate", "prefix", "learned"} {
			settings := option.Settings{
				"simplify": "false", "turn": "1", "reduce": "1", "restart": oneOf(rng, "1", "100"),
				"dependencies": dependencies, "blocking": oneOf(rng, "ordered", "dynamic"),
			}
			answer := run(t, f, rng.Uint64(), settings)
			if err := oracle.CheckWitness(f, want, answer.Witness); answer.Verdict != want || err != nil {
				t.Fatalf("seed %d, options %v: got %v, want %v; witness: %v\n%v", seed, settings, answer.Verdict, want, err, draft)
			}
		}
	}
}

func TestRepairIgnoresLiteralsFixedEarlier(t *testing.T) {
	var d randqbf.Draft
	d.Bind(qbf.Exists, 3)
	d.Add(1)
	d.Add(-1, 2, 3)
	answer := run(t, d.Formula(), 0, nil)
	if err := oracle.CheckWitness(d.Formula(), qbf.True, answer.Witness); err != nil {
		t.Error(err)
	}
}

// The equality formula needs 2^n steps unless universal literals are merged.
func TestLongDistanceResolutionRefutesEquality(t *testing.T) {
	d := randqbf.Family("equality", 0, "size", 40)
	if answer := run(t, d.Formula(), 0, nil); answer.Verdict != qbf.False {
		t.Errorf("got %v, want false", answer.Verdict)
	}
}

// The formula asks for u0, or its negation, or the parity of the other universals. A cube that had to
// satisfy the gates of the parity would hold every universal.
func TestCubesLeaveOutGatesThatDoNotMatter(t *testing.T) {
	const n = 40
	var d randqbf.Draft
	u, parity, copied := d.Bind(qbf.ForAll, n), d.Bind(qbf.Exists, n), d.Bind(qbf.Exists, 2)
	parity[1] = u[1]
	for i := 2; i < n; i++ {
		out, a, b := parity[i], parity[i-1], u[i]
		d.Clauses = append(d.Clauses, []int32{-out, a, b}, []int32{-out, -a, -b}, []int32{out, -a, b}, []int32{out, a, -b})
	}
	d.Clauses = append(d.Clauses, []int32{copied[0], -u[0]}, []int32{-copied[0], u[0]}, []int32{copied[1], u[0]}, []int32{-copied[1], -u[0]})
	d.Add(copied[0], copied[1], parity[n-1])
	for _, blocking := range []string{"ordered", "dynamic"} {
		answer := run(t, d.Formula(), 0, option.Settings{"simplify": "false", "blocking": blocking})
		if cubes := answer.Counters["learned cubes"]; answer.Verdict != qbf.True || cubes > 10*n {
			t.Errorf("%s: got %v after %d cubes, want true after few", blocking, answer.Verdict, cubes)
		}
	}
}

func TestVeryLongClausesTakeLinearWork(t *testing.T) {
	const n = 50_000
	var d randqbf.Draft
	u, x := d.Bind(qbf.ForAll, n), d.Bind(qbf.Exists, n)
	var positive, negative []int32
	for i := range n {
		positive, negative = append(positive, u[i], x[i]), append(negative, u[i], -x[i])
	}
	d.Add(positive...)
	d.Add(negative...)
	for _, simplify := range []string{"true", "false"} {
		if answer := run(t, d.Formula(), 0, option.Settings{"simplify": simplify}); answer.Verdict != qbf.True {
			t.Errorf("got %v, want true", answer.Verdict)
		}
	}
}
