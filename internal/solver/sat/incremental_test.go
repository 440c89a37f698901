package sat

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/qrace/qrace/internal/base/build"
	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/qbf"
)

func randomLits(random *rand.Rand, vars, n int) []qbf.Lit {
	lits := make([]qbf.Lit, n)
	for i := range lits {
		lits[i] = qbf.Lit(random.IntN(2 * vars))
	}
	return lits
}

// models lists, as bit sets, the assignments that satisfy the clauses so far.
type models []uint32

func holds(model uint32, l qbf.Lit) bool { return (model>>l.Var()&1 == 1) == l.Positive() }

func (ms models) restrict(clause []qbf.Lit) models {
	return slices.DeleteFunc(ms, func(model uint32) bool {
		return !slices.ContainsFunc(clause, func(l qbf.Lit) bool { return holds(model, l) })
	})
}

func (ms models) allow(lits ...qbf.Lit) bool {
	return slices.ContainsFunc(ms, func(model uint32) bool {
		return !slices.ContainsFunc(lits, func(l qbf.Lit) bool { return !holds(model, l) })
	})
}

// hurry brings forward the work that a small formula would never reach.
func hurry(s *Solver, random *rand.Rand) {
	switch random.IntN(6) {
	case 0:
		s.upkeep.nextReduction, s.upkeep.collectedAt = 0, -1<<40
	case 1:
		s.upkeep.collectedAt = -1 << 40
	case 2:
		s.query.startConflicts, s.query.nextSwitch, s.query.nextRephase = -firstModeConflicts, 0, -1
	}
}

func TestIncrementalCallsAgreeWithBruteForce(t *testing.T) {
	for seed := range uint64(build.Rounds(2000, 100_000)) {
		random := rand.New(rand.NewPCG(seed, 1))
		s, all := New(&work.Meter{}, Config{Seed: seed}), models{0}
		var assumptions []qbf.Lit
		for step := 0; step < 150 && len(all) > 0; step++ {
			for s.NumVars() < 7 || s.NumVars() < 12 && random.IntN(4) == 0 {
				v := s.NewVar()
				for _, model := range all {
					all = append(all, model|1<<v)
				}
			}
			clause := randomLits(random, s.NumVars(), 3+random.IntN(4)-random.IntN(40)/38*random.IntN(4))
			s.AddClause(clause...)
			all = all.restrict(clause)
			for range random.IntN(3) {
				if random.IntN(2) == 0 {
					assumptions = append(assumptions[:random.IntN(len(assumptions)+1)], randomLits(random, s.NumVars(), random.IntN(4))...)
				}
				if problem := checkCall(s, all, assumptions, random); problem != "" {
					t.Fatalf("seed %d, step %d: %s", seed, step, problem)
				}
			}
		}
	}
}

func checkCall(s *Solver, all models, assumptions []qbf.Lit, random *rand.Rand) (problem string) {
	switch l := qbf.Lit(random.IntN(2 * s.NumVars())); {
	case s.Fixed(l) && all.allow(l.Not()):
		return "a fixed literal is not implied"
	case random.IntN(20) == 0:
		s.Prefer(l)
	case random.IntN(4) == 0:
		s.SetPhase(l)
	}
	verdict := qbf.Unknown
	for verdict == qbf.Unknown {
		hurry(s, random)
		verdict = s.SolveWithin(random.IntN(4), assumptions...)
	}
	if verdict != qbf.VerdictOf(all.allow(assumptions...)) {
		return "wrong verdict"
	}
	if verdict == qbf.False {
		if slices.ContainsFunc(s.Core(), func(l qbf.Lit) bool { return !slices.Contains(assumptions, l) }) {
			return "the core holds a literal that was not assumed"
		}
		if all.allow(s.Core()...) {
			return "the core does not suffice"
		}
		return ""
	}
	model := slices.Clone(assumptions)
	for v := range qbf.Var(s.NumVars()) {
		model = append(model, v.Lit(s.Value(v.Pos())))
	}
	if !all.allow(model...) {
		return "wrong model"
	}
	return ""
}
