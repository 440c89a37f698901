package buckets

import (
	"math/rand/v2"
	"testing"

	"github.com/qrace/qrace/ddkernel"
	"github.com/qrace/qrace/internal/base/build"
	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/qbf"
)

func TestAFullMemoForgetsOnlyTheCheapestSets(t *testing.T) {
	const sets, room = 2000, 1500
	m := newMemo(new(work.Meter), 2*sets)
	m.room = room
	hold := func(i int) (set []branchID, hash uint64) {
		m.begin()
		for j := range 1 + i%5 {
			id := branchID(i + 7*j)
			m.mark(id)
			set, hash = append(set, id), hash+id.hash()
		}
		return set, hash
	}
	outcome := func(i int) qbf.Verdict { return qbf.VerdictOf(i%3 == 0) }
	moves := func(i int) int64 { return firstWorth * sets / int64(1+i*37%sets) }
	for i := range sets {
		set, hash := hold(i)
		m.store(set, hash, outcome(i), moves(i))
	}
	if len(m.entries) > room+entryHeader || m.count == 0 {
		t.Errorf("%d sets take %d words, with room for %d", m.count, len(m.entries), room)
	}
	for i := range sets {
		set, hash := hold(i)
		if got := m.find(hash, len(set)); got != outcome(i) && (got != qbf.Unknown || moves(i) >= m.worth) {
			t.Fatalf("set %d of %d moves, where %d are worth keeping: got %v, want %v", i, moves(i), m.worth, got, outcome(i))
		}
	}
}

func TestTheMemoTellsApartSetsOfOneHash(t *testing.T) {
	m := newMemo(new(work.Meter), 5)
	m.store([]branchID{2, 3}, 0, qbf.True, firstWorth)
	for _, other := range [][]branchID{{2}, {2, 4}, {2, 3, 4}} {
		m.begin()
		for _, id := range other {
			m.mark(id)
		}
		if got := m.find(0, len(other)); got != qbf.Unknown {
			t.Errorf("%v: got %v", other, got)
		}
	}
}

func TestASearchThatEvictsAgreesWithQuantification(t *testing.T) {
	const vars, outermost = 30, 4
	evicted := map[bool]int{}
	for seed := range build.Rounds(300, 20_000) {
		rng, meter := rand.New(rand.NewPCG(uint64(seed), 0)), new(work.Meter)
		bdd := work.Must(ddkernel.NewBDD(ddkernel.Config{Vars: vars}))
		g := game{meter: meter, mover: make([]bool, vars), winning: make([]uint8, vars)}
		for v := range g.mover {
			g.mover[v] = v < outermost && seed%2 == 0 || v >= outermost && v%4 != 0
		}
		parts, value := make([]ddkernel.Func, 36), ddkernel.True
		for i := range parts {
			lits, first := make([]ddkernel.Lit, 4), rng.IntN(vars-7)
			for j := range lits {
				lits[j] = ddkernel.Var(first + 2*j + rng.IntN(2)).Lit(rng.IntN(2) == 0)
			}
			parts[i] = work.Must(bdd.Clause(lits...))
			value = work.Must(bdd.And(value, parts[i]))
		}
		for v := ddkernel.Var(vars - 1); v >= outermost; v-- {
			if g.mover[v] {
				value = work.Must(bdd.Exists(value, v))
			} else {
				value = work.Must(bdd.ForAll(value, v))
			}
		}
		want := value == ddkernel.True || g.mover[0] && value != ddkernel.False

		g.sets = g.copyBranches(bdd, parts)
		g.memo = newMemo(meter, len(g.branches))
		g.memo.room = 200
		got := g.proverWins()
		for v := range ddkernel.Var(outermost) {
			value = work.Must(bdd.Restrict(value, work.Must(bdd.Cube(v.Lit(g.winning[v] == 1)))))
		}
		if got != want || (value == ddkernel.True) != want {
			t.Fatalf("seed %d: got %v with %v, want %v", seed, got, g.winning[:outermost], want)
		}
		if g.memo.worth > firstWorth {
			evicted[want]++
		}
	}
	if evicted[true] < 10 || evicted[false] < 10 {
		t.Errorf("too few searches filled the memo: %v", evicted)
	}
}
