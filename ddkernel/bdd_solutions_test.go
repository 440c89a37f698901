package ddkernel

import (
	"math/big"
	"math/bits"
	"math/rand/v2"
	"testing"

	"github.com/qrace/qrace/internal/base/build"
)

func TestCubesAndExactCountsAgreeWithTruthTables(t *testing.T) {
	const unused = 100
	rng := rand.New(rand.NewPCG(1, 2))
	m := must(NewBDD(Config{Vars: tableVars + unused}))
	for round := range build.Rounds(300, 30_000) {
		table := truthTable(rng.Uint64() & rng.Uint64() & rng.Uint64()).exists(Var(rng.IntN(tableVars)))
		table = [...]truthTable{table, ^table, 0, ^truthTable(0), table & truthTable(rng.Uint64())}[round%5]
		f := m.fromTable(table, 0)
		if round%7 == 0 {
			check(m.Sift(1000, f))
		}
		want := new(big.Int).Lsh(big.NewInt(int64(bits.OnesCount64(uint64(table)))), unused)
		if got := must(m.CountExactly(f)); got.Cmp(want) != 0 {
			t.Fatalf("%x: counted %v, want %v", table, got, want)
		}
		var seen, twice truthTable
		check(m.EachCube(f, func(cube []Lit) bool {
			twice |= seen & cubeTable(cube)
			seen |= cubeTable(cube)
			return true
		}))
		if seen != table || twice != 0 {
			t.Fatalf("%x: the cubes cover %x, and overlap in %x", table, seen, twice)
		}
	}
}

func TestALongDiagramIsCountedInLinearMemory(t *testing.T) {
	const vars = 30_000 // all its counts together take 56 MB
	m := must(NewBDD(Config{Vars: vars, MaxBytes: 12 << 20}))
	lits := make([]Lit, vars)
	for v := range lits {
		lits[v] = Var(v).Lit(v%2 == 0)
	}
	got, err := m.CountExactly(must(m.Clause(lits...)))
	if err != nil || got.BitLen() != vars || got.Add(got, big.NewInt(1)).TrailingZeroBits() != vars {
		t.Errorf("the count is not 2^%d - 1 (%v)", vars, err)
	}
}
