package qbdd

import (
	"testing"

	"github.com/qrace/qrace/internal/base/build"
	"github.com/qrace/qrace/internal/base/option"
	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/internal/testkit/conformance"
	"github.com/qrace/qrace/internal/testkit/oracle"
	"github.com/qrace/qrace/internal/testkit/randqbf"
)

func TestGatesAgreeWithTheOracle(t *testing.T) {
	var moves int64
	for seed := range build.Rounds(4000, 100_000) {
		rng := randqbf.Source(seed)
		f := randqbf.Small(rng).Formula()
		if seed%2 == 0 {
			f = randqbf.SmallCircuit(rng, 6).Formula()
		}
		if f.NumVars() > 18 {
			continue
		}
		want := oracle.Decide(f)
		for _, layout := range []string{"prefix", "matrix"} {
			task := conformance.Task(Engine(), f)
			task.Options = work.Must(Engine().Options.Resolve(option.Settings{"gates": "only", "layout": layout}))
			answer, err := Engine().Run(task)
			if err == nil {
				err = oracle.CheckWitness(f, answer.Verdict, answer.Witness)
			}
			if err != nil || answer.Verdict != want {
				t.Fatalf("seed %d, layout %s: got %v (%v), want %v", seed, layout, answer.Verdict, err, want)
			}
			moves += answer.Counters["moves"]
		}
	}
	if moves == 0 {
		t.Error("no formula reached the search")
	}
}
