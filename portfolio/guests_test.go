package portfolio

import (
	"errors"
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"strings"
	"testing"

	"github.com/qrace/qrace/engines"
	"github.com/qrace/qrace/internal/base/build"
	"github.com/qrace/qrace/internal/base/machine"
	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/internal/testkit/oracle"
	"github.com/qrace/qrace/internal/testkit/randqbf"
	"github.com/qrace/qrace/qbf"
)

func TestEveryEngineRunsOnAFormulaAlone(t *testing.T) {
	var d randqbf.Draft
	u, x := d.Bind(qbf.ForAll, 1)[0], d.Bind(qbf.Exists, 1)[0]
	d.Add(u, x)
	d.Add(-u, -x)
	for _, engine := range Engines() {
		if answer, err := engine.Run(engines.Task{Formula: d.Formula()}); err != nil || answer.Verdict != qbf.True {
			t.Errorf("%s: got %v, %v", engine.Name, answer.Verdict, err)
		}
		if _, err := engine.Run(engines.Task{}); err == nil {
			t.Errorf("%s has decided no formula", engine.Name)
		}
	}
}

func TestAGuestIsHeldToTheContract(t *testing.T) {
	f := randqbf.Hard(randqbf.Source(1)).Formula()
	wins := f.Outermost().Quantifier.Goal()
	for reason, solve := range map[string]func(engines.Task) engines.Answer{
		"it gave no verdict": func(engines.Task) engines.Answer { return engines.Answer{} },
		"its witness":        func(engines.Task) engines.Answer { return engines.Answer{Verdict: wins, Witness: []qbf.Lit{4}} },
		"a bug":              func(engines.Task) engines.Answer { panic("a bug") },
		"memory limit": func(task engines.Task) engines.Answer {
			engines.GiveUp(task.Meter.Reserve(1 << 50))
			return engines.Answer{Verdict: wins}
		},
	} {
		options := Options{Guests: []engines.Engine{{Name: "mine", Solve: solve}}, Engines: []string{"mine"}, NoPreprocess: true, Witness: true}
		if result, err := Solve(t.Context(), f, options); err != nil || result.Reason == nil || !strings.Contains(result.Reason.Error(), reason) {
			t.Errorf("got %v because of %v (%v), want %q", result.Verdict, result.Reason, err, reason)
		}
	}
}

func TestAGuestJoinsTheDefaultPlan(t *testing.T) {
	guest := engines.Engine{Name: "mine", Options: []engines.Option{engines.BoolOption("truth", false, "")}, Solve: func(task engines.Task) engines.Answer {
		return engines.Answer{Verdict: qbf.VerdictOf(task.Options.Bool("truth"))}
	}}
	options := Options{Guests: []engines.Engine{guest}, Settings: map[string]string{"mine.truth": "true"}}
	result, err := Solve(t.Context(), randqbf.Hard(randqbf.Source(1)).Formula(), options)
	if err != nil || result.Verdict != qbf.True || result.Engine != "mine" || !result.ByGuest {
		t.Errorf("got %v by %s (%v)", result.Verdict, result.Engine, err)
	}
}

func TestAssumptionsAndWitnessChecksAgreeWithOracle(t *testing.T) {
	invalid := 0
	for seed := range build.Rounds(150, 10_000) {
		rng := randqbf.Source(seed)
		f := randqbf.Small(rng).Formula()
		s := &script{model: model{decide: oracle.Decide}}
		s.load(f)
		var assumed []qbf.Lit
		for v := range f.Outermost().End {
			if rng.IntN(3) > 0 {
				assumed = append(assumed, v.Lit(rng.IntN(2) == 0))
			}
		}
		want, result := s.verdict(f.Numbers(assumed)), work.Must(Solve(t.Context(), f, Options{Assume: assumed, Witness: true}))
		wins := want == f.Outermost().Quantifier.Goal()
		if result.Verdict != want || wins && oracle.CheckWitness(f, want, result.Witness) != nil {
			t.Fatalf("seed %d under %v: got %v by %v, want %v", seed, assumed, result.Verdict, result.Witness, want)
		}
		for _, l := range assumed {
			if wins && result.Witness[l.Var()] != l {
				t.Fatalf("seed %d: the witness %v departs from %v", seed, result.Witness, assumed)
			}
		}
		if err := CheckWitness(t.Context(), f, assumed, Options{}); wins != (err == nil) || !wins && !errors.Is(err, ErrInvalidWitness) {
			t.Fatalf("seed %d: the check of %v gives %v", seed, assumed, err)
		} else if !wins {
			invalid++
		}
	}
	if invalid == 0 {
		t.Error("no witness was invalid")
	}
}

func TestCheckCertificateTellsWrongFromUnreadable(t *testing.T) {
	f := work.Must(qbf.Read(strings.NewReader("p cnf 2 2\na 1 0\ne 2 0\n1 2 0\n-1 -2 0\n"), qbf.ReadOptions{}))
	check := func(text string) (qbf.Verdict, error) {
		return CheckCertificate(t.Context(), f, strings.NewReader(text))
	}
	if verdict, err := check("aag 1 1 0 1 0\n2\n3\ni0 1\no0 2\n"); verdict != qbf.True || err != nil {
		t.Errorf("a right one: got %v, %v", verdict, err)
	}
	if _, err := check("aag 1 1 0 1 0\n2\n2\ni0 1\no0 2\n"); !errors.Is(err, ErrInvalidCertificate) {
		t.Errorf("one that loses: got %v", err)
	}
	for _, text := range []string{"", "aag 1 1 0 1 0\n2\n"} {
		if _, err := check(text); !errors.As(err, new(*qbf.Problem)) {
			t.Errorf("%q: got %v", text, err)
		}
	}
}

func TestTheHostsRuntimeIsLeftAlone(t *testing.T) {
	state := func() [4]uint64 {
		samples := []metrics.Sample{{Name: "/gc/cycles/forced:gc-cycles"}, {Name: "/gc/gogc:percent"}}
		metrics.Read(samples)
		return [...]uint64{samples[0].Value.Uint64(), samples[1].Value.Uint64(), uint64(debug.SetMemoryLimit(-1)), uint64(runtime.GOMAXPROCS(0))}
	}
	ballast := []byte(strings.Repeat("host", 32<<20))
	// The host holds half of the limit.
	options, before := Options{Memory: 2 * machine.UsageOf(os.Getpid()).Resident}, state()
	f := work.Must(qbf.Read(strings.NewReader("p cnf 3 3\ne 1 0\na 2 0\ne 3 0\n-2 3 0\n2 -3 0\n-3 1 0\n"), qbf.ReadOptions{}))
	work.Must(Solve(t.Context(), f, options))
	work.Must(Preprocess(t.Context(), f, options))
	work.Must(Count(t.Context(), f, options))
	work.Must(work.Must(NewSession(f, options)).Solve(t.Context()))
	if after := state(); after != before {
		t.Errorf("forced collections, GOGC, the memory limit and GOMAXPROCS were %v, and are %v", before, after)
	}
	runtime.KeepAlive(ballast)
}

func TestAVerifiedAnswerHasNoWitnessThatLoses(t *testing.T) {
	f := work.Must(qbf.Read(strings.NewReader("p cnf 2 2\na 1 0\ne 2 0\n-1 0\n2 0\n"), qbf.ReadOptions{}))
	guest := engines.Engine{Name: "mine", Solve: func(task engines.Task) engines.Answer {
		return task.Decided(qbf.False, func(qbf.Var) bool { return false })
	}}
	result, err := Solve(t.Context(), f, Options{Guests: []engines.Engine{guest}, Engines: []string{"mine"}, NoPreprocess: true, Witness: true, Verify: true})
	if err == nil {
		err = oracle.CheckWitness(f, qbf.False, result.Witness)
	}
	if err != nil && !errors.Is(err, ErrDisagreement) {
		t.Error(err)
	}
}
