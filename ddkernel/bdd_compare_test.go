package ddkernel

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/qrace/qrace/internal/base/build"
)

func TestImpliesAndJointSupportAgreeWithTruthTables(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	m := must(NewBDD(Config{Vars: tableVars}))
	draw := func() truthTable {
		return truthTable(rng.Uint64()&rng.Uint64()&rng.Uint64()&rng.Uint64()).exists(Var(rng.IntN(tableVars)), Var(rng.IntN(tableVars)))
	}
	for range build.Rounds(500, 50_000) {
		a, b := draw(), draw()
		if rng.IntN(2) == 0 {
			b |= a
		}
		f, g := m.fromTable(a, 0), m.fromTable(b, 0)
		if got := must(m.Implies(f, g)); got != (a&^b == 0) || m.truthTable(must(m.And(f, g.Not()))) != a&^b {
			t.Fatalf("%x implies %x: got %v", a, b, got)
		}
		support, size, err := m.JointSupport(nil, f, g)
		for v := range Var(tableVars) {
			if slices.Contains(support, v) != (a.exists(v) != a || b.exists(v) != b) || size != must(m.Size(f, g)) {
				t.Fatalf("%x and %x: got %v in %d nodes (%v)", a, b, support, size, err)
			}
		}
	}
}
