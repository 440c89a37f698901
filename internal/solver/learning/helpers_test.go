package learning

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/qrace/qrace/engines"
	"github.com/qrace/qrace/internal/base/option"
	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/internal/testkit/randqbf"
	"github.com/qrace/qrace/qbf"
)

// maxSteps turns a search that goes round in circles into a failure, without a clock.
const maxSteps = 1_000_000

var configs = []Config{
	{Dependencies: "prefix"},
	{Dependencies: "learned"},
	{Dependencies: "alternate"},
	{Dependencies: "prefix", Forgetful: true},
}

// newTask draws the options. Its intervals are short, so that a small search restarts, reduces and takes turns.
func newTask(rng *rand.Rand, f *qbf.Formula, simplify bool) engines.Task {
	draw := func(choices ...string) string { return choices[rng.IntN(len(choices))] }
	settings := option.Settings{
		"turn":     draw("1", "20"),
		"restart":  draw("1", "10"),
		"reduce":   draw("1", "20"),
		"pure":     draw("alternate", "always", "never"),
		"blocking": draw("ordered", "dynamic", "none"),
		"rephase":  draw("true", "false"),
		"guard":    draw("true", "false"),
		"simplify": "false",
	}
	if simplify {
		settings["simplify"] = "true"
	}
	options := work.Must(Options().Resolve(settings))
	return engines.Task{Formula: f, Options: options, Seed: rng.Uint64(), Witness: true, Meter: new(work.Meter)}
}

// step is one pass of an engine's main loop. It calls settled whenever a decision is due.
func step(d *Driver, settled func()) {
	if !d.Propagate() || d.Intervene() {
		return
	}
	settled()
	if decision, found := d.Propose(); found {
		d.Decide(decision)
	} else {
		d.LearnFromModel()
	}
}

// search repeats a step until there is a verdict.
func search(t *testing.T, d *Driver, step func()) {
	t.Helper()
	for steps := 0; d.Verdict() == qbf.Unknown; steps++ {
		if steps == maxSteps {
			t.Fatalf("no verdict after %d steps", steps)
		}
		step()
	}
}

// dense returns a formula without units or gates. It takes more search than one of randqbf.Small.
func dense(rng *rand.Rand, vars int) randqbf.Draft {
	var d randqbf.Draft
	var existentials, universals []int32
	for q := qbf.Quantifier(rng.IntN(2)); len(d.Quantifiers) < vars*2/3; q = q.Opponent() {
		block := d.Bind(q, 1+rng.IntN(vars/6))
		if q == qbf.Exists {
			existentials = append(existentials, block...)
		} else {
			universals = append(universals, block...)
		}
	}
	existentials = append(existentials, d.Bind(qbf.Exists, vars-len(d.Quantifiers))...)
	literal := func(from []int32) int32 { return from[rng.IntN(len(from))] * int32(1-2*rng.IntN(2)) }
	for range 2*len(existentials) + rng.IntN(3*len(existentials)) {
		clause := []int32{literal(existentials), literal(existentials), literal(existentials)}
		for range rng.IntN(3) {
			clause = append(clause, literal(universals))
		}
		d.Add(clause...)
	}
	return d
}

// small returns a formula that brute force can decide.
func small(rng *rand.Rand) randqbf.Draft {
	if rng.IntN(2) == 0 {
		return dense(rng, 12)
	}
	return randqbf.Small(rng)
}

func constraints(s *Solver) (refs []ref) {
	for c := ref(0); int(c) < len(s.arena); c = s.arena.next(c) {
		refs = append(refs, c)
	}
	return refs
}

func clausesOf(m *Matrix) (clauses [][]qbf.Lit) {
	for c := range m.NumClauses() {
		clauses = append(clauses, slices.Clone(m.Clause(c)))
	}
	return clauses
}

// withClauses returns other clauses under the prefix of f.
func withClauses(f *qbf.Formula, clauses [][]qbf.Lit) *qbf.Formula {
	var d randqbf.Draft
	for _, block := range f.Prefix() {
		d.Bind(block.Quantifier, block.Len())
	}
	for _, clause := range clauses {
		d.Add(f.Numbers(clause)...)
	}
	return d.Formula()
}

// needSome fails a test whose formulas never reach what it is about.
func needSome[N int | int64](t *testing.T, what string, count N) {
	t.Helper()
	t.Logf("%s: %d", what, count)
	if count == 0 {
		t.Errorf("the formulas gave no %s", what)
	}
}
