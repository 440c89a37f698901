package preprocess

import (
	"testing"

	"github.com/qrace/qrace/internal/base/build"
	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/internal/testkit/oracle"
	"github.com/qrace/qrace/internal/testkit/randqbf"
	"github.com/qrace/qrace/qbf"
)

func TestKeptOuterValuesWinInTheInput(t *testing.T) {
	heavy, undecided := resolved(t, switches(func(technique) bool { return true })), 0
	rounds := build.Rounds(4000, 200_000)
	for seed := range rounds {
		rng := randqbf.Source(seed)
		draft := smallFormula(rng)
		f, options := draft.Formula(), heavy
		if seed%4 > 0 {
			options = randomOptions(t, rng)
		}
		result := Run(Task{Formula: f, Options: options, KeepOuter: true, Meter: new(work.Meter)})
		kept, err := result.WithOuterBlock(new(work.Meter), f)
		if err != nil {
			t.Fatal(err)
		}
		verdict, witness := decide(rng, kept)
		if verdict != oracle.Decide(f) {
			t.Fatalf("seed %d: the result is %v\n%v", seed, verdict, draft)
		}
		if verdict != f.Outermost().Quantifier.Goal() {
			continue
		}
		if result.Verdict == qbf.Unknown {
			undecided++
		}
		// The result's first block starts with the input's.
		if err := oracle.CheckWitness(f, verdict, witness[:f.Outermost().Len()]); err != nil {
			t.Fatalf("seed %d: %v\n%v", seed, err, draft)
		}
	}
	if undecided < rounds/20 {
		t.Errorf("only %d witnesses came from a formula that was left undecided", undecided)
	}
}
