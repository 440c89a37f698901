package sat

import (
	"math/rand/v2"
	"testing"

	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/qbf"
)

// BenchmarkShortCalls mimics clausal abstraction: 1000 assumptions switch clauses on and off, one of
// them changes between calls, and each call adds a clause.
func BenchmarkShortCalls(b *testing.B) {
	const vars, switches = 300, 1000
	random := rand.New(rand.NewPCG(0, 4))
	f := &formula{vars: vars}
	assumptions := f.fresh(switches)
	for i, l := range assumptions {
		f.add(append(randomLits(random, vars, 3), l)...)
		assumptions[i] = l.Var().Lit(i%2 == 0)
	}
	var s *Solver
	for call := 0; b.Loop(); call++ {
		if call%2000 == 0 {
			s = f.load(&work.Meter{}, Config{})
		}
		assumptions[random.IntN(switches)] ^= 1
		if s.Solve(assumptions...) != qbf.True {
			b.Fatal("an underconstrained formula was refuted")
		}
		blocking := randomLits(random, vars, 20)
		for i, l := range blocking {
			blocking[i] = l.Var().Lit(!s.Value(l.Var().Pos()))
		}
		s.AddClause(blocking...)
	}
}
