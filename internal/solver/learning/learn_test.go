package learning

import (
	"slices"
	"testing"

	"github.com/qrace/qrace/internal/base/build"
	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/internal/testkit/oracle"
	"github.com/qrace/qrace/internal/testkit/randqbf"
	"github.com/qrace/qrace/qbf"
)

// play is a set of literals, one bit for each.
type play uint64

func setOf(lits ...qbf.Lit) (set play) {
	for _, l := range lits {
		set |= 1 << l
	}
	return set
}

// winningPlays lists the plays of all the winner's strategies. A constraint that each of them satisfies
// keeps the verdict and every witness too, which is more than the oracle can tell.
func winningPlays(m *Matrix, winner qbf.Quantifier) (plays []play) {
	endsAt, first := make([][]play, m.NumVars()), qbf.Var(0)
	var outer []play
	for c, clause := range clausesOf(m) {
		last := clause[len(clause)-1].Var()
		endsAt[last] = append(endsAt[last], setOf(clause...))
		if m.inBlockZero(c) {
			outer = append(outer, setOf(clause...))
		}
	}
	if m.Guarded() {
		first++
	}
	var wins func(v qbf.Var, p play, holds bool) bool
	wins = func(v qbf.Var, p play, holds bool) bool {
		if !holds && winner == qbf.Exists {
			return false
		}
		if int(v) == m.NumVars() {
			if m.Guarded() {
				p |= setOf(Guard.Lit(p.satisfies(outer)))
			}
			plays = append(plays, p)
			return holds == (winner == qbf.Exists)
		}
		won := 0
		start := len(plays)
		for _, l := range []qbf.Lit{v.Pos(), v.Neg()} {
			before, next := len(plays), p|setOf(l)
			switch {
			case wins(v+1, next, holds && next.satisfies(endsAt[v])):
				won++
			case m.Quantifier(v) == winner:
				plays = plays[:before]
			default:
				plays = plays[:start]
				return false
			}
		}
		return won > 0
	}
	wins(first, 0, true)
	return plays
}

func (p play) satisfies(clauses []play) bool {
	return !slices.ContainsFunc(clauses, func(clause play) bool { return p&clause == 0 })
}

func allSatisfy(plays []play, lits ...qbf.Lit) bool {
	clause := setOf(lits...)
	return !slices.ContainsFunc(plays, func(p play) bool { return p&clause == 0 })
}

// Only the winner's constraints can be wrong: the loser's go on to derive the empty one.
func TestLearntConstraintsKeepEveryWinningStrategy(t *testing.T) {
	var checked [2]int
	for seed := range build.Rounds(500, 40_000) {
		rng := randqbf.Source(seed)
		draft := small(rng)
		f := draft.Formula()
		d := NewDriver(newTask(rng, f, false), configs[seed%len(configs)])
		if d.Verdict() != qbf.Unknown {
			continue
		}
		winner := qbf.Exists
		if oracle.Decide(f) == qbf.False {
			winner = qbf.ForAll
		}
		plays := winningPlays(d.Matrix(), winner)
		if len(plays) == 0 {
			t.Fatalf("seed %d: the winner has no play\n%v", seed, draft)
		}
		seen := map[play]bool{}
		check := func(lits ...qbf.Lit) {
			if seen[setOf(lits...)] {
				return
			}
			seen[setOf(lits...)] = true
			checked[winner]++
			if !allSatisfy(plays, lits...) {
				t.Fatalf("seed %d: the constraint %v rules out a winning play\n%v", seed, lits, draft)
			}
		}
		search(t, d, func() {
			step(d, func() {})
			for _, c := range constraints(d.Solver) {
				if d.arena.has(c, learnedFlag) && d.arena.player(c) == winner {
					check(d.arena.lits(c)...)
				}
			}
			for _, l := range d.Trail() {
				if d.vars[l.Var()].proved && d.owner(l) == winner {
					check(l)
				}
			}
		})
	}
	needSome(t, "clauses", checked[qbf.Exists])
	needSome(t, "cubes", checked[qbf.ForAll])
}

func TestInitialCubesKeepEveryWinningStrategy(t *testing.T) {
	cubes, leftOpen := 0, 0
	for seed := range build.Rounds(300, 30_000) {
		rng := randqbf.Source(seed)
		draft := small(rng)
		f := draft.Formula()
		d := NewDriver(newTask(rng, f, false), Config{Dependencies: "prefix"})
		if d.Verdict() != qbf.Unknown {
			continue
		}
		m := d.Matrix()
		var plays []play
		if oracle.Decide(f) == qbf.False {
			plays = winningPlays(m, qbf.ForAll)
		}
		var generalisers []*Generaliser
		for _, blocking := range []Blocking{NoBlocking, OrderedBlocking, DynamicBlocking} {
			generalisers = append(generalisers, NewGeneraliser(new(work.Meter), m, blocking))
		}
		check := func() {
			for v := range qbf.Var(m.NumVars()) {
				if m.Occurs(v) && !d.Assigned(v) {
					return
				}
			}
			for _, g := range generalisers {
				negated := g.negatedCube(d.Solver)
				cubes++
				if slices.ContainsFunc(negated, func(l qbf.Lit) bool { return !d.IsTrue(l.Not()) }) {
					t.Fatalf("seed %d, blocking %d: the cube %v is not part of the model\n%v", seed, g.blocking, negated, draft)
				}
				if !allSatisfy(plays, negated...) {
					t.Fatalf("seed %d, blocking %d: the cube %v rules out a winning play\n%v", seed, g.blocking, negated, draft)
				}
				for c, clause := range clausesOf(m) {
					if slices.ContainsFunc(clause, func(l qbf.Lit) bool { return g.fixed[l] }) || m.Guarded() && m.inBlockZero(c) {
						continue
					}
					if g.blocking == NoBlocking {
						t.Fatalf("seed %d: the clause %v is left open without blocking\n%v", seed, clause, draft)
					}
					leftOpen++
				}
			}
		}
		search(t, d, func() { step(d, check) })
	}
	needSome(t, "cubes", cubes)
	needSome(t, "blocked clauses", leftOpen)
}

// A mark that is left behind would spoil the next derivation, far from its cause.
func TestDerivationIsEmptyBetweenConflicts(t *testing.T) {
	nonzero := func(n int32) bool { return n != 0 }
	for seed := range build.Rounds(60, 3000) {
		rng := randqbf.Source(seed)
		d := NewDriver(newTask(rng, dense(rng, 30).Formula(), false), configs[seed%len(configs)])
		search(t, d, func() {
			left := &d.derivation
			if left.count != 0 || slices.Contains(left.holds, true) || slices.Max(left.marks) != 0 ||
				slices.ContainsFunc(left.atLevel, nonzero) || slices.ContainsFunc(left.atDepth, nonzero) {
				t.Fatalf("seed %d: the derivation is %+v", seed, *left)
			}
			step(d, func() {})
		})
	}
}
