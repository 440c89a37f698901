package ddkernel

import (
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/qrace/qrace/internal/base/build"
)

// spread puts the test's variables far enough apart to use the shortcuts along low edges.
const spread = 7

// clause has a bit for each literal of tableVars variables.
type clause uint16

const positiveLits clause = 0x555

// clauses is an explicit family, sorted and without repeats.
type clauses []clause

func spreadLit(bit int) Lit { return Var(bit / 2 * spread).Lit(bit%2 == 0) }

func clauseOf(lits ...Lit) (c clause) {
	for _, l := range lits {
		c |= 1 << (2*Lit(l.Var())/spread + l&1)
	}
	return c
}

func (c clause) lits() (lits []Lit) {
	for ; c != 0; c &= c - 1 {
		lits = append(lits, spreadLit(bits.TrailingZeros16(uint16(c))))
	}
	return lits
}

func (c clause) negated() clause { return c&positiveLits<<1 | c>>1&positiveLits }

func (cs clauses) rewrite(rule func(clause) (_ clause, keep bool)) (result clauses) {
	for _, c := range cs {
		if c, keep := rule(c); keep {
			result = append(result, c)
		}
	}
	slices.Sort(result)
	return slices.Compact(result)
}

func (cs clauses) consistent() clauses {
	return cs.rewrite(func(c clause) (clause, bool) { return c, c&c.negated() == 0 })
}

func (cs clauses) unsubsumed(by clauses, properly bool) clauses {
	return cs.rewrite(func(c clause) (clause, bool) {
		return c, !slices.ContainsFunc(by, func(d clause) bool { return d&^c == 0 && (!properly || d != c) })
	})
}

func (cs clauses) minimal() clauses { return cs.unsubsumed(cs, true) }

func (cs clauses) truthTable() truthTable {
	table := ^truthTable(0)
	for _, c := range cs {
		var falsifying []Lit
		for _, l := range c.lits() {
			falsifying = append(falsifying, (l.Var() / spread).Lit(!l.Positive()))
		}
		table &^= cubeTable(falsifying)
	}
	return table
}

func (m *ZDD) clauses(f Family) clauses {
	if f <= EmptyClause {
		return make(clauses, f)
	}
	level, low, high := m.top(edge(f))
	with := m.clauses(Family(high)).rewrite(func(c clause) (clause, bool) { return c | clauseOf(Lit(level)), true })
	return slices.Sorted(slices.Values(append(with, m.clauses(Family(low))...)))
}

func (m *ZDD) fromClauses(cs clauses) (f Family) {
	for _, c := range cs {
		f = must(m.Union(f, must(m.Clause(c.lits()...))))
	}
	return f
}

func randomClause(rng *rand.Rand) (c clause) {
	for range 1 + rng.IntN(4) {
		c |= 1 << rng.IntN(2*tableVars)
	}
	return c
}

func TestZDDAgreesWithExplicitFamilies(t *testing.T) {
	for seed := range build.Rounds(40, 2000) {
		rng := rand.New(rand.NewPCG(uint64(seed), 2))
		m := must(NewZDD(Config{Vars: tableVars * spread, Host: new(fussyHost)}))
		pool, families := make([]Family, 12), make([]clauses, 12)
		for step := range 300 {
			at := rng.IntN(len(pool))
			pool[at], families[at] = randomZDDOperation(t, m, rng, pool)
			if rng.IntN(20) == 0 {
				retried(&m.store, rng, func() (int, error) { return 0, m.Collect(pool...) })
			}
			for _, i := range []int{at, rng.IntN(len(pool))} {
				if got := m.clauses(pool[i]); !slices.Equal(got, families[i]) || m.fromClauses(got) != pool[i] {
					t.Fatalf("seed %d, step %d: got %x, want %x", seed, step, got, families[i])
				}
			}
			inspectZDD(t, m, rng, pool[at])
			checkComponents(t, m, rng, pool[at])
		}
	}
}

// randomZDDOperation returns a result, and the clauses that it should have.
func randomZDDOperation(t *testing.T, m *ZDD, rng *rand.Rand, pool []Family) (Family, clauses) {
	f, g, set := pool[rng.IntN(len(pool))], pool[rng.IntN(len(pool))], randomClause(rng)
	a, b, lits := m.clauses(f), m.clauses(g), set.lits()
	run := func(operation func() (Family, error)) Family { return retried(&m.store, rng, operation) }
	switch rng.IntN(16) {
	case 0:
		return run(func() (Family, error) { return m.Union(f, g) }), slices.Concat(a, b).consistent()
	case 1:
		return run(func() (Family, error) { return m.MinimalUnion(f, g) }), slices.Concat(a, b).minimal()
	case 2:
		return run(func() (Family, error) { return m.Minimal(f) }), a.minimal()
	case 3:
		return run(func() (Family, error) { return m.Unsubsumed(f, g) }), a.unsubsumed(b, false)
	case 4:
		var joined clauses
		for _, d := range b {
			joined = append(joined, a.rewrite(func(c clause) (clause, bool) { return c | d, true })...)
		}
		return run(func() (Family, error) { return m.Product(f, g) }), joined.consistent().minimal()
	case 5:
		return run(func() (Family, error) { return m.With(f, lits[0]) }),
			a.rewrite(func(c clause) (clause, bool) { return c &^ clauseOf(lits[0]), c&clauseOf(lits[0]) != 0 })
	case 6:
		return run(func() (Family, error) { return m.Without(f, lits...) }),
			a.rewrite(func(c clause) (clause, bool) { return c, c&set == 0 })
	case 7:
		return run(func() (Family, error) { return m.Assign(f, lits...) }),
			a.rewrite(func(c clause) (clause, bool) { return c &^ set.negated(), c&set == 0 })
	case 8:
		return run(func() (Family, error) { return m.Erase(f, lits...) }),
			a.rewrite(func(c clause) (clause, bool) { return c &^ set, true }).minimal()
	case 9:
		return run(func() (Family, error) { return m.Trim(f, lits...) }),
			a.rewrite(func(c clause) (clause, bool) { return c & (1<<bits.Len16(uint16(c&^set)) - 1), true })
	case 10:
		stronger := run(func() (Family, error) { return m.Strengthen(f) })
		got := m.clauses(stronger)
		if got.truthTable() != a.truthTable() || len(a.unsubsumed(got, false)) > 0 {
			t.Fatalf("%x was strengthened to %x", a, got)
		}
		return stronger, got.minimal()
	}
	fresh := make(clauses, rng.IntN(16))
	for i := range fresh {
		fresh[i] = randomClause(rng)
	}
	return m.fromClauses(fresh), fresh.consistent()
}

func TestStrengthenResolvesTwins(t *testing.T) {
	m := must(NewZDD(Config{Vars: tableVars * spread}))
	got := m.clauses(must(m.Strengthen(m.fromClauses(clauses{0b010101, 0b011001}))))
	if want := (clauses{0b010001}); !slices.Equal(got, want) {
		t.Errorf("got %b, want %b", got, want)
	}
}

func inspectZDD(t *testing.T, m *ZDD, rng *rand.Rand, f Family) {
	family := m.clauses(f)
	if picked := must(m.Pick(nil, f)); f != NoClauses && !slices.Contains(family, clauseOf(picked...)) {
		t.Fatalf("%v is not in %x", picked, family)
	}
	var units []Lit
	weights := map[Lit]float64{}
	for _, c := range family {
		lits := c.lits()
		if len(lits) == 1 {
			units = append(units, lits[0])
		}
		for _, l := range lits {
			weights[l] += 1 / float64(int(1)<<len(lits))
		}
	}
	if got := must(m.Units(nil, f)); !slices.Equal(got, units) {
		t.Fatalf("%x has the units %v", family, got)
	}
	census := retried(&m.store, rng, func() ([]Occurrence, error) {
		list, _, err := m.Census(nil, f, 0.5)
		return list, err
	})
	if len(census) != len(weights) || slices.ContainsFunc(census, func(o Occurrence) bool { return weights[o.Lit] != o.Weight }) {
		t.Fatalf("got the census %v, want %v", census, weights)
	}
}

func checkComponents(t *testing.T, m *ZDD, rng *rand.Rand, f Family) {
	var whole Family
	var taken clause
	for _, part := range retried(&m.store, rng, func() ([]Family, error) { return m.Components(nil, f) }) {
		family := m.clauses(part)
		connected := family[0] | family[0].negated()
		for range tableVars {
			for _, c := range family {
				if c&connected != 0 {
					connected |= c | c.negated()
				}
			}
		}
		if connected&taken != 0 || slices.ContainsFunc(family, func(c clause) bool { return c&^connected != 0 }) {
			t.Fatalf("%x is no component of %x", family, m.clauses(f))
		}
		whole, taken = must(m.Union(whole, part)), taken|connected
	}
	if whole != f {
		t.Fatalf("the components of %x make %x", m.clauses(f), m.clauses(whole))
	}
}
