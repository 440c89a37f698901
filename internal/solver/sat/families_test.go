package sat

import (
	"math/rand/v2"
	"slices"

	"github.com/qrace/qrace/qbf"
)

// formula is a generated CNF, with gates to build it from.
type formula struct {
	vars    int
	clauses [][]qbf.Lit
}

func (f *formula) fresh(n int) []qbf.Lit {
	lits := make([]qbf.Lit, n)
	for i := range lits {
		lits[i] = qbf.Var(f.vars + i).Pos()
	}
	f.vars += n
	return lits
}

func (f *formula) add(lits ...qbf.Lit) { f.clauses = append(f.clauses, lits) }

func (f *formula) and(a, b qbf.Lit) qbf.Lit {
	out := f.fresh(1)[0]
	f.add(out.Not(), a)
	f.add(out.Not(), b)
	f.add(out, a.Not(), b.Not())
	return out
}

func (f *formula) xor(a, b qbf.Lit) qbf.Lit {
	out := f.fresh(1)[0]
	f.add(out.Not(), a, b)
	f.add(out.Not(), a.Not(), b.Not())
	f.add(out, a.Not(), b)
	f.add(out, a, b.Not())
	return out
}

// multiply returns the low bits of a product, adding the partial products in the given order.
func (f *formula) multiply(a, b []qbf.Lit, order []int) []qbf.Lit {
	zero := f.fresh(1)[0]
	f.add(zero.Not())
	sum := slices.Repeat([]qbf.Lit{zero}, len(a))
	for _, row := range order {
		carry := zero
		for i := row; i < len(sum); i++ {
			bit := f.and(a[i-row], b[row])
			half := f.xor(sum[i], bit)
			sum[i], carry = f.xor(half, carry), f.and(f.and(sum[i], bit).Not(), f.and(half, carry).Not()).Not()
		}
	}
	return sum
}

// randomFormula is 3-SAT at the threshold.
func randomFormula(random *rand.Rand, vars int) *formula {
	f := &formula{vars: vars}
	for range vars * 426 / 100 {
		f.add(randomLits(random, vars, 3)...)
	}
	return f
}

// pigeonhole puts one pigeon too many in the holes, with the variables in random order.
func pigeonhole(random *rand.Rand, holes int) *formula {
	f := &formula{}
	sits := f.fresh((holes + 1) * holes)
	random.Shuffle(len(sits), func(i, j int) { sits[i], sits[j] = sits[j], sits[i] })
	for pigeon := range holes + 1 {
		f.add(sits[pigeon*holes : (pigeon+1)*holes]...)
		for rival := range pigeon {
			for hole := range holes {
				f.add(sits[pigeon*holes+hole].Not(), sits[rival*holes+hole].Not())
			}
		}
	}
	return f
}

// parity claims that the same bits are odd when summed in one order and even in another.
func parity(random *rand.Rand, bits int) *formula {
	f := &formula{}
	inputs := f.fresh(bits)
	for _, odd := range []bool{true, false} {
		order := random.Perm(bits)
		sum := inputs[order[0]]
		for _, i := range order[1:] {
			sum = f.xor(sum, inputs[i])
		}
		f.add(sum.Var().Lit(odd))
	}
	return f
}

// mitre claims that two multipliers differ, which add their partial products in different orders.
func mitre(random *rand.Rand, bits int) *formula {
	f := &formula{}
	a, b := f.fresh(bits), f.fresh(bits)
	left, right := f.multiply(a, b, random.Perm(bits)), f.multiply(b, a, random.Perm(bits))
	differences := make([]qbf.Lit, bits)
	for i := range differences {
		differences[i] = f.xor(left[i], right[i])
	}
	f.add(differences...)
	return f
}

type family struct {
	name         string
	generate     func(*rand.Rand, int) *formula
	small, large int // sizes for tests and for the benchmark
	count        int // of instances in the benchmark
}

func families() []family {
	return []family{
		{"random", randomFormula, 150, 230, 6},
		{"pigeonhole", pigeonhole, 7, 9, 2},
		{"parity", parity, 22, 34, 3},
		{"mitre", mitre, 6, 8, 8},
	}
}

func (fam family) instance(size, index int) *formula {
	return fam.generate(rand.New(rand.NewPCG(uint64(index), 2)), size)
}
