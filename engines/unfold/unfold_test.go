package unfold

import (
	"maps"
	"slices"
	"testing"

	"github.com/qrace/qrace/engines"
	"github.com/qrace/qrace/internal/base/build"
	"github.com/qrace/qrace/internal/base/option"
	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/internal/structure/views"
	"github.com/qrace/qrace/internal/testkit/oracle"
	"github.com/qrace/qrace/internal/testkit/randqbf"
	"github.com/qrace/qrace/qbf"
)

// bare returns a task for figure 1 of the paper, with some options put back.
func bare(f *qbf.Formula, settings option.Settings) engines.Task {
	off := option.Settings{
		"propagation": "plain", "failed": "none", "components": "false", "pure": "false", "gates": "false",
		"backjump": "false", "history": "false", "memo": "0", "patience": "0",
	}
	return engines.Task{Formula: f, Options: work.Must(Engine().Options.Resolve(off, settings)), Meter: new(work.Meter), Views: views.Private(f)}
}

// propagateAlone returns the state that one form of propagation leaves at the root, or nil on a conflict.
func propagateAlone(f *qbf.Formula, form string) *search {
	s := newSearch(bare(f, option.Settings{"propagation": form}))
	if !s.inspectAll() || !s.settle() {
		return nil
	}
	if vars := s.trim(s.allVariables()); len(vars) > 0 {
		if consistent, _ := s.infer(vars); !consistent {
			return nil
		}
	}
	return s
}

func draft(prefix string, clauses ...[]int32) randqbf.Draft {
	d := randqbf.Draft{Clauses: clauses}
	for _, kind := range prefix {
		d.Bind(map[rune]qbf.Quantifier{'e': qbf.Exists, 'a': qbf.ForAll}[kind], 1)
	}
	return d
}

func example1() (randqbf.Draft, int32) {
	const x, y, z = 1, 2, 3
	return draft("eae", []int32{-y, z}, []int32{-z, x}), x
}

func example2() (randqbf.Draft, int32) {
	const a, b, x1, x2, y, z1, z2 = 1, 2, 3, 4, 5, 6, 7
	return draft("eaeeaee", []int32{-y, z1}, []int32{-z1, x1}, []int32{y, -x1, z2}, []int32{-z2, x2}, []int32{-x1, -x2, -b, a}), a
}

func example4() (randqbf.Draft, int32) {
	const a, b, x1, c1, s1, t1, x2, c2, s2, t2 = 1, 2, 3, 4, 5, 6, 7, 8, 9, 10
	d := draft("eeeaeeeaee", []int32{a}, []int32{-s2, t2})
	for _, equal := range [][3]int32{
		{c1, a, s1}, {c1, x1, t1}, {-c1, x1, s1}, {-c1, b, t1},
		{c2, s1, s2}, {c2, x2, t2}, {-c2, x2, s2}, {-c2, t1, t2},
	} {
		d.Add(-equal[0], equal[1], -equal[2])
		d.Add(-equal[0], -equal[1], equal[2])
	}
	return d, b
}

func TestPropagationAloneInfersThePapersLiterals(t *testing.T) {
	for number, example := range map[int]func() (randqbf.Draft, int32){1: example1, 2: example2, 4: example4} {
		d, variable := example()
		for form, want := range map[string]truth{"polynomial": isTrue, "unrestricted": isTrue, "plain": unassigned} {
			if got := propagateAlone(d.Formula(), form).values[qbf.Var(variable-1).Pos()]; got != want {
				t.Errorf("example %d, %s: variable %d has the value %d, want %d", number, form, variable, got, want)
			}
		}
	}
}

// Example 6 has 2^n sets of units, and two valuations give every unit once.
func TestOnlyTheUnrestrictedFormTriesEveryCombination(t *testing.T) {
	const n = 10
	var d randqbf.Draft
	for _, u := range d.Bind(qbf.ForAll, n) {
		x := d.Bind(qbf.Exists, 2)
		d.Add(u, x[0])
		d.Add(-u, x[1])
	}
	few, all := propagateAlone(d.Formula(), "polynomial").valuations, propagateAlone(d.Formula(), "unrestricted").valuations
	if few != 2 || all < 1<<n {
		t.Errorf("got %d and %d valuations, want 2 and at least %d", few, all, 1<<n)
	}
}

// instance is an existential's copy in the expansion, for the values of the universals before it.
type instance struct {
	variable   qbf.Var
	universals uint32
}

// expansionUnits propagates units in the full expansion. It returns nil on a conflict.
func expansionUnits(f *qbf.Formula) map[instance]bool {
	var universals uint32
	for v := range qbf.Var(f.NumVars()) {
		universals |= uint32(f.Quantifier(v)) << v
	}
	units := map[instance]bool{}
	for known := -1; known < len(units); {
		known = len(units)
		for valuation, more := universals, true; more; valuation, more = (valuation-1)&universals, valuation > 0 {
			for literals := range f.Clauses() {
				if !propagateCopy(f, literals, valuation, units) {
					return nil
				}
			}
		}
	}
	return units
}

func propagateCopy(f *qbf.Formula, literals []qbf.Lit, valuation uint32, units map[instance]bool) bool {
	left := map[instance]bool{}
	for _, l := range literals {
		copied := instance{l.Var(), valuation & (1<<l.Var() - 1)}
		value, known := units[copied]
		if f.Quantifier(l.Var()) == qbf.ForAll {
			value, known = valuation>>l.Var()&1 == 1, true
		}
		if !known {
			left[copied] = l.Positive()
		} else if value == l.Positive() {
			return true
		}
	}
	if len(left) == 1 {
		maps.Copy(units, left)
	}
	return len(left) > 0
}

func TestUnrestrictedFormInfersWhatTheExpansionDoes(t *testing.T) {
	beyondPlain := 0
	for seed := range build.Rounds(1500, 20_000) {
		d := randqbf.Small(randqbf.Source(seed))
		f := d.Formula()
		s, plain := propagateAlone(f, "unrestricted"), propagateAlone(f, "plain")
		if s == nil {
			if oracle.Decide(f) == qbf.True {
				t.Fatalf("seed %d: a conflict in a true formula\n%v", seed, d)
			}
			continue
		}
		units := expansionUnits(f)
		if units == nil {
			t.Fatalf("seed %d: the expansion's conflict is missed\n%v", seed, d)
		}
		for copied, value := range units {
			l := copied.variable.Lit(value)
			if f.Depth(l.Var()) == 0 && s.values[l] != isTrue {
				t.Fatalf("seed %d: %d is missed\n%v", seed, f.Number(l), d)
			} else if f.Depth(l.Var()) == 0 && plain.values[l] != isTrue {
				beyondPlain++
			}
		}
	}
	if beyondPlain == 0 {
		t.Error("no formula needed unfolding")
	}
}

// Formulas within the oracle's reach need little search, so larger ones are compared with bare search.
func TestTechniquesKeepTheVerdictAndTheWitness(t *testing.T) {
	verdictOf := func(f *qbf.Formula) qbf.Verdict { return solve(bare(f, option.Settings{"pure": "true"})).Verdict }
	used := map[string]int64{}
	for seed := range build.Rounds(150, 5000) {
		rng := randqbf.Source(seed)
		d := randqbf.Large(rng, 25+rng.IntN(15), verdictOf)
		f := d.Formula()
		want := verdictOf(f)
		for range 6 {
			task := engines.Task{Formula: f, Options: Engine().Options.Random(rng), Witness: true, Meter: new(work.Meter), Views: views.Private(f)}
			answer := solve(task)
			if answer.Verdict != want || verdictOf(after(d, answer.Witness)) != want {
				t.Fatalf("seed %d, %v: got %v with %v, want %v\n%v", seed, task.Options, answer.Verdict, answer.Witness, want, d)
			}
			for name, count := range answer.Counters {
				used[name] += count
			}
		}
	}
	if slices.Contains(slices.Collect(maps.Values(used)), 0) {
		t.Errorf("a technique never applied: %v", used)
	}
}

// after fixes the outermost variables to a witness.
func after(d randqbf.Draft, witness []qbf.Lit) *qbf.Formula {
	fixed := randqbf.Draft{Quantifiers: slices.Clone(d.Quantifiers), Clauses: slices.Clone(d.Clauses)}
	f := d.Formula()
	for _, l := range witness {
		fixed.Quantifiers[l.Var()] = qbf.Exists
		fixed.Add(f.Number(l))
	}
	return fixed.Formula()
}

// Each universal is copied into an existential of its own, which bare search finds out 2^n times.
func TestEachTechniqueTamesIndependentPairs(t *testing.T) {
	const n = 10
	var d randqbf.Draft
	for _, u := range d.Bind(qbf.ForAll, n) {
		e := d.Bind(qbf.Exists, 1)[0]
		d.Add(u, -e)
		d.Add(-u, e)
	}
	for _, settings := range []option.Settings{nil, {"components": "true"}, {"memo": "1000"}, {"gates": "true"}} {
		answer := solve(bare(d.Formula(), settings))
		if nodes := answer.Counters["nodes"]; answer.Verdict != qbf.True || (nodes <= n) != (settings != nil) {
			t.Errorf("%v: got %v in %d nodes", settings, answer.Verdict, nodes)
		}
	}
}

// Four clauses contradict each other unless the last decision is revised. The idle ones before it
// push it to each edge of a blame, and past the last.
func TestBackjumpingTellsNeededDecisionsAtEveryLevel(t *testing.T) {
	for _, idle := range []int{0, 63, 64, lastLevel - 1, lastLevel, lastLevel + 5} {
		var d randqbf.Draft
		for range idle {
			d.Add(d.Bind(qbf.Exists, 1)[0], d.Bind(qbf.ForAll, 1)[0], int32(2*idle+5))
		}
		choice, u, inner := d.Bind(qbf.Exists, 1)[0], d.Bind(qbf.ForAll, 1)[0], d.Bind(qbf.Exists, 3)
		for _, signs := range [][2]int32{{1, 1}, {1, -1}, {-1, 1}, {-1, -1}} {
			d.Add(choice, u, signs[0]*inner[0], signs[1]*inner[1])
		}
		// More occurrences make the wrong value look the better one.
		for range 5 {
			d.Add(-choice, u, inner[0], inner[2])
		}
		answer := solve(bare(d.Formula(), option.Settings{"backjump": "true", "memo": "100000"}))
		if answer.Verdict != qbf.True {
			t.Errorf("after %d decisions: got %v", idle, answer.Verdict)
		}
	}
}

func TestVeryLongClausesTakeLinearWork(t *testing.T) {
	const n = 50_000
	var d randqbf.Draft
	x, universals, y := d.Bind(qbf.Exists, 1)[0], d.Bind(qbf.ForAll, n), d.Bind(qbf.Exists, 1)[0]
	d.Add(append(universals, y)...)
	d.Add(-y, x)
	s := propagateAlone(d.Formula(), "polynomial")
	if s.values[qbf.Var(0).Pos()] != isTrue || s.meter.Ticks() > 100*n {
		t.Errorf("x has the value %d after %d ticks", s.values[qbf.Var(0).Pos()], s.meter.Ticks())
	}
}
