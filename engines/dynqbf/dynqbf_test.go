package dynqbf

import (
	"errors"
	"slices"
	"strconv"
	"testing"

	"github.com/qrace/qrace/bench/gen"
	"github.com/qrace/qrace/engines"
	"github.com/qrace/qrace/internal/base/build"
	"github.com/qrace/qrace/internal/base/option"
	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/internal/structure/views"
	"github.com/qrace/qrace/internal/testkit/conformance"
	"github.com/qrace/qrace/internal/testkit/oracle"
	"github.com/qrace/qrace/internal/testkit/randqbf"
	"github.com/qrace/qrace/qbf"
)

// paper is the algorithm of section 3.2, with the optimisations of section 3.4 at their defaults.
func paper() option.Settings {
	return option.Settings{
		"walks": "1", "patience": "0", "simplify": "false", "shift": "false", "early": "false", "bypass": "false",
	}
}

func run(f *qbf.Formula, limits conformance.Limits, settings ...option.Settings) (engines.Answer, error) {
	task := conformance.Task(Engine(), f)
	task.Options, task.Meter = work.Must(Engine().Options.Resolve(settings...)), work.NewMeter(&limits)
	return Engine().Run(task)
}

func narrow(seed, blocks, existentials, universals, width, clauses int) *qbf.Formula {
	return work.Must(gen.Generate("treewidth", uint64(seed), map[string]string{
		"blocks": strconv.Itoa(blocks), "existentials": strconv.Itoa(existentials), "universals": strconv.Itoa(universals),
		"width": strconv.Itoa(width), "clauses": strconv.Itoa(clauses),
	}))
}

func TestThePapersExample(t *testing.T) {
	const a, b, c, d, e, f = 1, 2, 3, 4, 5, 6
	var draft randqbf.Draft
	draft.Bind(qbf.Exists, 2)
	draft.Bind(qbf.ForAll, 2)
	draft.Bind(qbf.Exists, 2)
	draft.Clauses = [][]int32{{a, c, e}, {-b, d}, {e, f}, {c, -e}, {-d, f}}
	want := []qbf.Lit{qbf.Var(a - 1).Pos(), qbf.Var(b - 1).Neg()}
	for switches := range 16 {
		on := func(bit int) string { return strconv.FormatBool(switches>>bit&1 == 1) }
		optimisations := option.Settings{"innermost": on(0), "subsume": on(1), "delay": on(2), "check": strconv.Itoa(switches >> 3 * 100)}
		answer, err := run(draft.Formula(), conformance.Limits{}, paper(), optimisations)
		if answer.Verdict != qbf.True || !slices.Equal(answer.Witness, want) || answer.Counters["width"] != 2 {
			t.Errorf("%v: got %+v (%v)", optimisations, answer, err)
		}
	}
}

// Small formulas seldom get as far as a split, a check or a collection unless they are forced to.
func TestSetsAgreeWithTheOracle(t *testing.T) {
	for seed := range build.Rounds(3000, 60_000) {
		rng := randqbf.Source(seed)
		f := randqbf.Small(rng).Formula()
		if blocks := 2 + rng.IntN(4); seed%2 == 0 {
			f = narrow(seed, blocks, 10/blocks+1, 5/blocks+1, 4, 8+rng.IntN(30))
		}
		forced := option.Settings{"walks": "1", "patience": "0", "simplify": "false", "nodes": "0", "sift": strconv.Itoa(rng.IntN(2))}
		for _, name := range []string{"shift", "innermost", "early", "subsume", "delay", "bypass", "covered"} {
			forced[name] = strconv.FormatBool(rng.IntN(3) > 0)
		}
		forced["check"] = strconv.Itoa(100 * rng.IntN(2))
		answer, err := run(f, conformance.Limits{}, forced)
		if want := oracle.Decide(f); answer.Verdict != want {
			t.Fatalf("seed %d, %v: got %v (%v), want %v", seed, forced, answer.Verdict, err, want)
		}
		if err := oracle.CheckWitness(f, answer.Verdict, answer.Witness); err != nil {
			t.Fatalf("seed %d, %v: %v", seed, forced, err)
		}
	}
}

func TestShiftKeepsTheVerdict(t *testing.T) {
	for seed := range build.Rounds(3000, 100_000) {
		f := randqbf.Small(randqbf.Source(seed)).Formula()
		if got, want := oracle.Decide(shift(new(work.Meter), views.Private(f), false)), oracle.Decide(f); got != want {
			t.Fatalf("seed %d: got %v, want %v", seed, got, want)
		}
	}
}

func TestShiftMergesTheBlocksOfIndependentGames(t *testing.T) {
	var d randqbf.Draft
	for range 10 {
		u, e := d.Bind(qbf.ForAll, 1)[0], d.Bind(qbf.Exists, 1)[0]
		d.Add(u, -e)
		d.Add(-u, e)
	}
	if prefix := shift(new(work.Meter), views.Private(d.Formula()), false).Prefix(); len(prefix) != 2 {
		t.Errorf("got %v, want two blocks", prefix)
	}
}

func TestEachOptimisationSavesWork(t *testing.T) {
	for _, c := range []struct {
		formula *qbf.Formula
		off     option.Settings
		counter string
	}{
		{narrow(1, 2, 60, 30, 6, 300), option.Settings{"check": "0"}, "nodes-walked"},
		{narrow(1, 2, 30, 10, 4, 40), option.Settings{"innermost": "false"}, "splits"},
		{narrow(1, 2, 60, 30, 6, 90), option.Settings{"subsume": "false"}, "most-members"},
		{narrow(1, 2, 60, 30, 6, 90), option.Settings{"delay": "true"}, "largest-diagram"},
	} {
		eager := option.Settings{"delay": "false", "check": "100"}
		with, _ := run(c.formula, conformance.Limits{}, paper(), eager)
		without, _ := run(c.formula, conformance.Limits{}, paper(), eager, c.off)
		if with.Verdict != without.Verdict || with.Counters[c.counter] >= without.Counters[c.counter] {
			t.Errorf("%v: got %v with %v, against %v with %v", c.off, without.Verdict, without.Counters, with.Verdict, with.Counters)
		}
	}
}

func TestSplitsKeepANarrowFormulaSmall(t *testing.T) {
	f, limits := narrow(77, 3, 150, 100, 10, 300), conformance.Limits{Checkpoints: 200}
	if answer, err := run(f, limits, paper()); err != nil || answer.Counters["splits"] == 0 {
		t.Errorf("got %v with %v", err, answer.Counters)
	}
	if _, err := run(f, limits, paper(), option.Settings{"nodes": "1000000000"}); !errors.Is(err, conformance.ErrCancelled) {
		t.Errorf("without splits: got %v, want a cancellation", err)
	}
}

func TestHugeInputsTakeLittleWork(t *testing.T) {
	var clause randqbf.Draft
	clause.Add(append(clause.Bind(qbf.ForAll, 50_000), clause.Bind(qbf.Exists, 50_000)...)...)
	for name, f := range map[string]*qbf.Formula{"clause": clause.Formula(), "prefix": randqbf.Relay(2*deepestSplit, qbf.True).Formula()} {
		if answer, err := run(f, conformance.Limits{Checkpoints: 5000}, option.Settings{"simplify": "false"}); answer.Verdict != qbf.True {
			t.Errorf("%s: got %v (%v)", name, answer.Verdict, err)
		}
	}
}

// A table can lose a variable that its trace still reads, and another branch then owns that variable.
func TestTracesAreReplayedLatestFirst(t *testing.T) {
	var d randqbf.Draft
	d.Bind(qbf.Exists, 5)
	d.Bind(qbf.ForAll, 5)
	d.Bind(qbf.Exists, 5)
	d.Clauses = [][]int32{{-5, -2}, {-14, -11}, {-2, 11}, {1, 14}, {5, -2}, {-13, 2}, {1}, {-12, 3, 14}, {-5, 1}, {1, -9, -5}}
	task := conformance.Task(Engine(), d.Formula())
	task.Options = work.Must(Engine().Options.Resolve(option.Settings{"simplify": "false", "covered": "false", "nodes": "1"}))
	for task.Seed = range uint64(50) {
		answer := work.Must(Engine().Run(task))
		if err := oracle.CheckWitness(task.Formula, qbf.True, answer.Witness); err != nil {
			t.Fatalf("seed %d: %v", task.Seed, err)
		}
	}
}
