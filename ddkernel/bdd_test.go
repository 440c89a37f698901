package ddkernel

import (
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/qrace/qrace/internal/base/build"
)

const tableVars = 6

// truthTable has a bit for each assignment, whose bit v is the value of variable v.
type truthTable uint64

func literalTable(l Lit) (table truthTable) {
	for row := range 1 << tableVars {
		if (row>>l.Var()&1 == 1) == l.Positive() {
			table |= 1 << row
		}
	}
	return table
}

func cubeTable(lits []Lit) truthTable {
	table := ^truthTable(0)
	for _, l := range lits {
		table &= literalTable(l)
	}
	return table
}

func (t truthTable) exists(vars ...Var) truthTable {
	for _, v := range vars {
		t |= t&literalTable(v.Lit(true))>>(1<<v) | t&literalTable(v.Lit(false))<<(1<<v)
	}
	return t
}

func (m *BDD) truthTable(f Func) truthTable {
	if f <= True {
		return -truthTable(f)
	}
	level := m.level(edge(f))
	low, high := m.cofactors(edge(f), level)
	x := literalTable(m.varAt[level].Lit(true))
	return x&m.truthTable(Func(high)) | ^x&m.truthTable(Func(low))
}

// fromTable builds a function by Shannon expansion, to check that results are canonical.
func (m *BDD) fromTable(t truthTable, v Var) Func {
	if t == 0 || ^t == 0 {
		return Func(t & 1)
	}
	half := func(value bool) Func { return m.fromTable((t & literalTable(v.Lit(value))).exists(v), v+1) }
	return must(m.Ite(must(m.Cube(v.Lit(true))), half(true), half(false)))
}

func TestBDDAgreesWithTruthTables(t *testing.T) {
	for seed := range build.Rounds(40, 2000) {
		rng := rand.New(rand.NewPCG(uint64(seed), 1))
		m := must(NewBDD(Config{Vars: tableVars, Host: new(fussyHost)}))
		pool, tables := make([]Func, 12), make([]truthTable, 12)
		for step := range 200 {
			at := rng.IntN(len(pool))
			pool[at], tables[at] = randomBDDOperation(t, m, rng, pool)
			switch rng.IntN(20) {
			case 0:
				retried(&m.store, rng, func() (int, error) { return 0, m.Collect(pool...) })
			case 1:
				retried(&m.store, rng, func() (int, error) { return 0, m.Sift(rng.IntN(5000), pool...) })
				if m.Nodes() != must(m.Size(pool...)) {
					t.Fatalf("seed %d, step %d: sifting left garbage", seed, step)
				}
			}
			for _, i := range []int{at, rng.IntN(len(pool))} {
				if m.truthTable(pool[i]) != tables[i] || m.fromTable(tables[i], 0) != pool[i] {
					t.Fatalf("seed %d, step %d: got %x, want %x", seed, step, m.truthTable(pool[i]), tables[i])
				}
			}
			inspectBDD(t, m, rng, pool[at])
		}
	}
}

// randomBDDOperation returns a result, and the table that it should have.
func randomBDDOperation(t *testing.T, m *BDD, rng *rand.Rand, pool []Func) (Func, truthTable) {
	pick := func() Func { return pool[rng.IntN(len(pool))] ^ Func(rng.IntN(2)) }
	f, g, h := pick(), pick(), pick()
	a, b, c := m.truthTable(f), m.truthTable(g), m.truthTable(h)
	var lits, negated []Lit
	var vars []Var
	for range rng.IntN(4) {
		l := Lit(rng.IntN(2 * tableVars))
		lits, negated, vars = append(lits, l), append(negated, l.Not()), append(vars, l.Var())
	}
	run := func(operation func() (Func, error)) Func { return retried(&m.store, rng, operation) }
	switch rng.IntN(12) {
	case 0:
		return run(func() (Func, error) { return m.Cube(lits...) }), cubeTable(lits)
	case 1:
		return run(func() (Func, error) { return m.Clause(lits...) }), ^cubeTable(negated)
	case 2:
		return run(func() (Func, error) { return m.And(f, g) }), a & b
	case 3:
		return run(func() (Func, error) { return m.Or(f, g) }), a | b
	case 4:
		return run(func() (Func, error) { return m.Ite(f, g, h) }), a&b | ^a&c
	case 5:
		return run(func() (Func, error) { return m.Exists(f, vars...) }), a.exists(vars...)
	case 6:
		return run(func() (Func, error) { return m.ForAll(f, vars...) }), ^(^a).exists(vars...)
	case 7:
		return run(func() (Func, error) { return m.AndExists(f, g, vars...) }), (a & b).exists(vars...)
	case 8:
		restricted := run(func() (Func, error) { return m.Restrict(f, g) })
		if (m.truthTable(restricted)^a)&b != 0 {
			t.Fatalf("%x restricted to %x is %x", a, b, m.truthTable(restricted))
		}
		return restricted, m.truthTable(restricted)
	case 9:
		if cube := must(m.Cube(lits...)); cube != False {
			return run(func() (Func, error) { return m.Restrict(f, cube) }), (a & cubeTable(lits)).exists(vars...)
		}
	}
	table := truthTable(rng.Uint64())
	return m.fromTable(table, 0), table
}

func inspectBDD(t *testing.T, m *BDD, rng *rand.Rand, f Func) {
	table := m.truthTable(f)
	if models := retried(&m.store, rng, func() (float64, error) { return m.Count(f) }); int(models) != bits.OnesCount64(uint64(table)) {
		t.Fatalf("%x has %v models", table, models)
	}
	if picked := must(m.Pick(nil, f)); f != False && cubeTable(picked)&^table != 0 {
		t.Fatalf("%v does not satisfy %x", picked, table)
	}
	implied := retried(&m.store, rng, func() ([]Lit, error) { return m.Implied(nil, f) })
	support := retried(&m.store, rng, func() ([]Var, error) {
		vars, _, err := m.Support(nil, f)
		return vars, err
	})
	for l := range Lit(2 * tableVars) {
		if slices.Contains(support, l.Var()) != (table.exists(l.Var()) != table) {
			t.Fatalf("%x has the support %v", table, support)
		}
		if slices.Contains(implied, l) != (f != False && table&^literalTable(l) == 0) {
			t.Fatalf("%x implies %v", table, implied)
		}
	}
}
