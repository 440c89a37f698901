package portfolio

import (
	"cmp"
	"context"
	"errors"
	"os"
	"runtime/debug"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/qrace/qrace/engines"
	"github.com/qrace/qrace/internal/base/build"
	"github.com/qrace/qrace/internal/base/machine"
	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/internal/race/plan"
	"github.com/qrace/qrace/internal/solver/propositional"
	"github.com/qrace/qrace/internal/testkit/oracle"
	"github.com/qrace/qrace/internal/testkit/randqbf"
	"github.com/qrace/qrace/qbf"
)

func mustSolve(t *testing.T, f *qbf.Formula, options Options) Result {
	t.Helper()
	result, err := Solve(t.Context(), f, options)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func TestRaceAgreesWithOracle(t *testing.T) {
	for seed := range build.Rounds(400, 20_000) {
		rng := randqbf.Source(seed)
		draft := randqbf.Small(rng)
		f := draft.Formula()
		options := Options{Jobs: 1 + rng.IntN(3), Witness: true, NoPreprocess: rng.IntN(4) == 0, CrossCheck: rng.IntN(2) == 0}
		result := mustSolve(t, f, options)
		if err := oracle.CheckWitness(f, result.Verdict, result.Witness); err != nil || result.Verdict != oracle.Decide(f) {
			t.Fatalf("seed %d: %s (%s) says %v: %v\n%v", seed, result.Engine, result.Form, result.Verdict, err, draft)
		}
		if i := slices.IndexFunc(result.Racers, func(r Report) bool { return r.Outcome == Panicked }); i >= 0 {
			t.Fatalf("seed %d: %+v\n%v", seed, result.Racers[i], draft)
		}
	}
}

func TestPlainCNFGoesToTheSATCore(t *testing.T) {
	var d randqbf.Draft
	d.Bind(qbf.Exists, 2)
	d.Add(1, 2)
	d.Add(-1)
	result := mustSolve(t, d.Formula(), Options{Jobs: 1, Witness: true})
	if first := result.Racers[0]; first.Engine != propositional.Name || !slices.Equal(result.Witness, []qbf.Lit{1, 2}) {
		t.Errorf("got %+v", result)
	}
}

// A synctest bubble fails if any goroutine outlives it, and time in it passes only by sleeping.

func TestCancelledRaceLeavesNoGoroutine(t *testing.T) {
	f := randqbf.Hard(randqbf.Source(1)).Formula()
	synctest.Test(t, func(t *testing.T) {
		ctx, cancel := context.WithCancelCause(t.Context())
		reason := errors.New("enough")
		cancel(reason)
		if result, err := Solve(ctx, f, Options{}); err != nil || result.Verdict != qbf.Unknown || !errors.Is(result.Reason, reason) {
			t.Errorf("got %+v, %v", result, err)
		}
	})
}

// scripted returns an engine that works for a while on the bubble's clock, and then does its last act.
func scripted(name string, busy time.Duration, running *atomic.Int32, last func(engines.Task) qbf.Verdict) engines.Engine {
	return engines.Engine{Name: name, Solve: func(task engines.Task) engines.Answer {
		running.Add(1)
		defer running.Add(-1)
		for range busy / time.Millisecond {
			time.Sleep(time.Millisecond)
			work.Check(task.Meter.Checkpoint())
		}
		return engines.Answer{Verdict: last(task)}
	}}
}

func TestHowRacesEnd(t *testing.T) {
	const limit = 1 << 40 // far above what other tests leave resident
	var crampedBefore atomic.Bool
	acts := map[string]func(engines.Task) qbf.Verdict{
		"true":  func(engines.Task) qbf.Verdict { return qbf.True },
		"false": func(engines.Task) qbf.Verdict { return qbf.False },
		"cramped": func(task engines.Task) qbf.Verdict {
			if !crampedBefore.Swap(true) {
				work.Check(task.Meter.Reserve(limit))
			}
			return qbf.True
		},
		"panic": func(engines.Task) qbf.Verdict { panic("a bug") },
		"hog":   func(task engines.Task) qbf.Verdict { return work.Make[qbf.Verdict](task.Meter, limit+1)[0] },
	}
	for name, c := range map[string]struct {
		first, second string
		crossCheck    bool
		limit         time.Duration
		verdict       qbf.Verdict
		outcomes      [2]Outcome
		reason        string
		err           error
	}{
		"the first verdict cancels the rest": {first: "false", second: "true", verdict: qbf.False, outcomes: [2]Outcome{FoundFalse, Cancelled}},
		"a panic ends one racer":             {first: "panic", second: "true", verdict: qbf.True, outcomes: [2]Outcome{Panicked, FoundTrue}},
		"memory ends one racer":              {first: "hog", second: "true", verdict: qbf.True, outcomes: [2]Outcome{OutOfMemory, FoundTrue}},
		"all run out of memory":              {first: "hog", second: "hog", outcomes: [2]Outcome{OutOfMemory, OutOfMemory}, reason: "memory limit"},
		"all panic":                          {first: "panic", second: "panic", outcomes: [2]Outcome{Panicked, Panicked}, reason: "first: a bug"},
		"time runs out":                      {first: "true", second: "true", limit: 20 * time.Millisecond, outcomes: [2]Outcome{Cancelled, Cancelled}, reason: "deadline"},
		"a cross-check agrees":               {first: "true", second: "true", crossCheck: true, verdict: qbf.True, outcomes: [2]Outcome{FoundTrue, FoundTrue}},
		"a cross-check disagrees":            {first: "true", second: "false", crossCheck: true, outcomes: [2]Outcome{FoundTrue, FoundFalse}, err: ErrDisagreement},
		"a cross-check runs out of time":     {first: "true", second: "false", crossCheck: true, limit: 300 * time.Millisecond, verdict: qbf.True, outcomes: [2]Outcome{FoundTrue, Cancelled}},
		"a racer gets a second try alone":    {first: "cramped", second: "hog", verdict: qbf.True, outcomes: [2]Outcome{OutOfMemory, OutOfMemory}},
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				var running atomic.Int32
				var announced []qbf.Verdict
				config, err := Options{
					Engines: []string{"first", "second"}, Jobs: 1, Memory: limit, NoPreprocess: true, CrossCheck: c.crossCheck,
					OnResult: func(r Result) { announced = append(announced, r.Verdict) },
				}.resolve([]engines.Engine{
					scripted("first", 50*time.Millisecond, &running, acts[c.first]),
					scripted("second", 500*time.Millisecond, &running, acts[c.second]),
				})
				if err != nil {
					t.Fatal(err)
				}
				ctx, cancel := context.WithTimeout(t.Context(), cmp.Or(c.limit, time.Hour))
				defer cancel()
				result, err := solve(ctx, randqbf.Relay(1, qbf.True).Formula(), config)
				outcomes := [2]Outcome{result.Racers[0].Outcome, result.Racers[1].Outcome}
				if !errors.Is(err, c.err) || result.Verdict != c.verdict || outcomes != c.outcomes {
					t.Errorf("got %v and %v (%v)", result.Verdict, outcomes, err)
				}
				if c.reason != "" && (result.Reason == nil || !strings.Contains(result.Reason.Error(), c.reason)) {
					t.Errorf("the reason is %v, want %q", result.Reason, c.reason)
				}
				if err == nil && !slices.Equal(announced, []qbf.Verdict{c.verdict}) || running.Load() != 0 {
					t.Errorf("announced %v, and %d engines still run", announced, running.Load())
				}
			})
		})
	}
}

func TestRacersThatWouldNotFitWaitForRoom(t *testing.T) {
	var d randqbf.Draft
	d.Add(d.Bind(qbf.Exists, 2_000_000)[0])
	f := d.Formula()
	synctest.Test(t, func(t *testing.T) {
		var running atomic.Int32
		var list []engines.Engine
		options := Options{Jobs: 4, NoPreprocess: true, CrossCheck: true, Engines: []string{"a", "b", "c", "d"}}
		for _, name := range options.Engines {
			list = append(list, scripted(name, 50*time.Millisecond, &running, func(engines.Task) qbf.Verdict {
				return qbf.VerdictOf(running.Load() <= 2)
			}))
		}
		debug.FreeOSMemory()
		options.Memory = machine.UsageOf(os.Getpid()).Resident + plan.CostOf(f).Bytes*5/2
		config, _ := options.resolve(list)
		result, err := solve(t.Context(), f, config)
		if err != nil || slices.ContainsFunc(result.Racers, func(r Report) bool { return r.Outcome != FoundTrue }) {
			t.Errorf("more than two ran at once, or one never did: %+v (%v)", result.Racers, err)
		}
	})
}

func TestARacerThatNeedsLessThanExpectedLetsOthersIn(t *testing.T) {
	var d randqbf.Draft
	d.Add(d.Bind(qbf.Exists, 2_000_000)[0])
	f := d.Formula()
	synctest.Test(t, func(t *testing.T) {
		var running atomic.Int32
		isTrue := func(engines.Task) qbf.Verdict { return qbf.True }
		debug.FreeOSMemory()
		config, _ := Options{
			Jobs: 1, NoPreprocess: true, Engines: []string{"slow", "quick"},
			Memory: machine.UsageOf(os.Getpid()).Resident + plan.CostOf(f).Bytes*3/2,
		}.resolve([]engines.Engine{scripted("slow", 20*time.Second, &running, isTrue), scripted("quick", time.Millisecond, &running, isTrue)})
		if result, err := solve(t.Context(), f, config); err != nil || result.Engine != "quick" {
			t.Errorf("%s won after %v (%v)", result.Engine, result.Elapsed, err)
		}
	})
}

func TestADroppedRacerReturnsWhileOthersStillRun(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var running, tries atomic.Int32
		config, _ := Options{Engines: []string{"cramped", "slow"}, Jobs: 1, Memory: 1 << 40, NoPreprocess: true}.resolve([]engines.Engine{
			scripted("cramped", 10*time.Millisecond, &running, func(engines.Task) qbf.Verdict {
				if tries.Add(1) < 3 {
					work.Check(work.ErrMemory)
				}
				return qbf.True
			}),
			scripted("slow", 10*time.Second, &running, func(engines.Task) qbf.Verdict { return qbf.True }),
		})
		if result, err := solve(t.Context(), randqbf.Relay(1, qbf.True).Formula(), config); err != nil || result.Engine != "cramped" {
			t.Errorf("%s won after %v (%v)", result.Engine, result.Elapsed, err)
		}
	})
}
