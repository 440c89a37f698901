package portfolio

import (
	"bytes"
	"errors"
	"os/exec"
	"testing"

	"github.com/qrace/qrace/engines"
	"github.com/qrace/qrace/internal/base/build"
	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/internal/check/claims"
	"github.com/qrace/qrace/internal/testkit/conformance"
	"github.com/qrace/qrace/internal/testkit/randqbf"
	"github.com/qrace/qrace/qbf"
)

// TestEnginesAgreeWithDepQBF covers formulas that are too large for the oracle.
func TestEnginesAgreeWithDepQBF(t *testing.T) {
	if _, err := exec.LookPath("depqbf"); err != nil {
		t.Skip("depqbf is not installed")
	}
	rounds, decided := build.Rounds(60, 5100), map[string]int{}
	for seed := range rounds {
		rng := randqbf.Source(seed)
		draft := randqbf.Large(rng, 50+rng.IntN(251), roughVerdict)
		f := draft.Formula()
		want := askDepQBF(t, f)
		if want == qbf.Unknown {
			continue
		}
		decided[want.String()]++
		check := func(who string, verdict qbf.Verdict, witness []qbf.Lit) {
			if verdict == qbf.Unknown {
				return
			}
			decided[who]++
			if verdict != want || len(witness) > 0 && loses(t, f, verdict, witness) {
				t.Fatalf("seed %d: %s says %v with %v, depqbf says %v\n%v", seed, who, verdict, witness, want, draft)
			}
		}
		for _, engine := range Engines() {
			answer := runBriefly(engine, engines.Task{Formula: f, Options: engine.Options.Random(rng), Seed: rng.Uint64(), Witness: true})
			check(engine.Name, answer.Verdict, answer.Witness)
		}
		result := mustSolve(t, f, Options{Witness: true, Jobs: 1})
		check("race", result.Verdict, result.Witness)
	}
	t.Log(decided)
	for _, engine := range Engines() {
		if decided[engine.Name] < rounds/4 && !conformance.TwoBlocksOnly(engine) {
			t.Errorf("%s decided only %d of %d", engine.Name, decided[engine.Name], rounds)
		}
	}
	if min(decided["true"], decided["false"]) < rounds/4 {
		t.Errorf("the verdicts are not mixed: %v", decided)
	}
}

func runBriefly(engine engines.Engine, task engines.Task) engines.Answer {
	task.Meter = work.NewMeter(&conformance.Limits{Checkpoints: 40})
	answer, _ := engine.Run(task) // out of checkpoints: the verdict is unknown
	return answer
}

// roughVerdict only steers the generator towards the threshold, so it need not be independent.
func roughVerdict(f *qbf.Formula) qbf.Verdict {
	engine := Engines()[0]
	return runBriefly(engine, conformance.Task(engine, f)).Verdict
}

func loses(t *testing.T, f *qbf.Formula, verdict qbf.Verdict, witness []qbf.Lit) bool {
	claim := claims.Claim{Verdict: verdict}
	for _, l := range witness {
		claim.Witness = append(claim.Witness, f.Number(l))
	}
	rest, err := claim.Fix(f)
	if err != nil {
		t.Fatal(err)
	}
	got := askDepQBF(t, rest)
	return got != qbf.Unknown && got != verdict
}

func askDepQBF(t *testing.T, f *qbf.Formula) qbf.Verdict {
	var text bytes.Buffer
	if err := f.WriteQDIMACS(&text); err != nil {
		t.Fatal(err)
	}
	command := exec.CommandContext(t.Context(), "depqbf", "--max-dec=50000")
	command.Stdin = &text
	var exit *exec.ExitError
	switch err := command.Run(); {
	case err == nil:
		return qbf.Unknown
	case errors.As(err, &exit) && (exit.ExitCode() == 10 || exit.ExitCode() == 20):
		return qbf.VerdictOf(exit.ExitCode() == 10)
	default:
		t.Fatalf("depqbf: %v", err)
		return qbf.Unknown
	}
}
