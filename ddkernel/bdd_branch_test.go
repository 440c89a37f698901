package ddkernel

import (
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/qrace/qrace/internal/base/build"
)

func TestBranchSplitsOnTheTopVariableInAnyOrder(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	m := must(NewBDD(Config{Vars: tableVars}))
	for range build.Rounds(200, 20_000) {
		table := truthTable(rng.Uint64() & rng.Uint64() & rng.Uint64()).exists(Var(rng.IntN(tableVars)))
		root := m.fromTable(table, 0)
		if root == False || root == True {
			continue
		}
		if err := m.Sift(1000, root); err != nil {
			t.Fatal(err)
		}
		for _, f := range []Func{root, root.Not()} {
			v, low, high, err := m.Branch(f)
			if err != nil || low == high || must(m.Ite(must(m.Cube(v.Lit(true))), high, low)) != f {
				t.Fatalf("%x: got variable %d over %d and %d (%v)", table, v, low, high, err)
			}
			below, _, err := m.JointSupport(nil, low, high)
			if err != nil || slices.ContainsFunc(below, func(w Var) bool { return m.levelOf[w] <= m.levelOf[v] }) {
				t.Fatalf("%x: variable %d is not above %v (%v)", table, v, below, err)
			}
		}
	}
}

func TestBranchRefusesConstantsAndUnknownHandles(t *testing.T) {
	m := must(NewBDD(Config{Vars: 1}))
	for _, f := range []Func{False, True, 100} {
		if _, _, _, err := m.Branch(f); !errors.Is(err, ErrArgument) {
			t.Errorf("%d: got %v", f, err)
		}
	}
}
