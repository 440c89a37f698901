package qbdd

import (
	"github.com/qrace/qrace/ddkernel"
	"github.com/qrace/qrace/internal/diagram"
	"github.com/qrace/qrace/internal/work"
)

const (
	// siftEffort is the nodes that a reordering may visit for each node of the diagram that set it off.
	siftEffort = 1000
	// maxCareSets bounds the passes over a diagram that Simplify makes.
	maxCareSets = 4
)

// functions is the buckets.Algebra of BDDs.
type functions struct {
	bdd   *ddkernel.BDD
	vars  []ddkernel.Var
	early bool

	siftAt      int
	latestSize  int // of the largest diagram since the last safe point
	reorderings *int64
}

func (f *functions) Constant(truth bool) ddkernel.Func {
	if truth {
		return ddkernel.True
	}
	return ddkernel.False
}

func (f *functions) Clause(lits []ddkernel.Lit) ddkernel.Func {
	return work.Must(f.bdd.Clause(lits...))
}

func (f *functions) And(a, b ddkernel.Func) ddkernel.Func { return work.Must(f.bdd.And(a, b)) }

func (f *functions) Assign(d ddkernel.Func, lits []ddkernel.Lit) ddkernel.Func {
	return work.Must(f.bdd.Restrict(d, work.Must(f.bdd.Cube(lits...))))
}

// Exists never builds the conjunction with the largest part.
func (f *functions) Exists(parts []ddkernel.Func, vars []ddkernel.Var) (ddkernel.Func, int) {
	if !f.early {
		vars = vars[:1]
	}
	last, smaller := len(parts)-1, ddkernel.True
	if last > 0 {
		smaller = diagram.Merge(parts[:last], f.And)
	}
	return work.Must(f.bdd.AndExists(smaller, parts[last], vars...)), len(vars)
}

func (f *functions) ForAll(d ddkernel.Func, vars []ddkernel.Var) ddkernel.Func {
	return work.Must(f.bdd.ForAll(d, vars...))
}

// Reduce has no clauses to work on.
func (f *functions) Reduce(d ddkernel.Func, _ []ddkernel.Occurrence) ddkernel.Func { return d }

func (f *functions) Simplify(d ddkernel.Func, others []ddkernel.Func) ddkernel.Func {
	size := work.Must(f.bdd.Size(d))
	for _, care := range others[:min(len(others), maxCareSets)] {
		restricted := work.Must(f.bdd.Restrict(d, care))
		if n := work.Must(f.bdd.Size(restricted)); n < size {
			d, size = restricted, n
		}
	}
	return d
}

func (f *functions) Census(list []ddkernel.Occurrence, d ddkernel.Func) ([]ddkernel.Occurrence, int) {
	support, size, err := f.bdd.Support(f.vars[:0], d)
	work.Check(err)
	for _, v := range support {
		for _, value := range [...]bool{true, false} {
			list = append(list, ddkernel.Occurrence{Lit: v.Lit(value), Weight: float64(size)})
		}
	}
	f.latestSize = max(f.latestSize, size)
	return list, size
}

func (f *functions) Units(lits []ddkernel.Lit, d ddkernel.Func) []ddkernel.Lit {
	return work.Must(f.bdd.Implied(lits, d))
}

func (f *functions) Satisfy(lits []ddkernel.Lit, d ddkernel.Func) []ddkernel.Lit {
	return work.Must(f.bdd.Pick(lits, d))
}

func (f *functions) Falsify(lits []ddkernel.Lit, d ddkernel.Func) []ddkernel.Lit {
	return f.Satisfy(lits, d.Not())
}

func (f *functions) Tidy(roots func() []ddkernel.Func) {
	switch {
	case f.siftAt > 0 && f.latestSize >= f.siftAt:
		f.sift(roots())
	case f.bdd.Crowded():
		work.Check(f.bdd.Collect(roots()...))
	}
	f.latestSize = 0
}

// sift reorders, and puts the next reordering off the longer the less this one saved.
func (f *functions) sift(roots []ddkernel.Func) {
	before := work.Must(f.bdd.Size(roots...))
	work.Check(f.bdd.Sift(min(f.latestSize, 1<<20)*siftEffort, roots...))
	saved := before - f.bdd.Nodes()
	f.siftAt = max(f.siftAt+f.siftAt/4, 2*(f.latestSize-saved))
	*f.reorderings++
}
