package buckets

import (
	"github.com/qrace/qrace/ddkernel"
	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/internal/solver/diagram"
)

const (
	// siftEffort is the nodes that a reordering may visit for each node of the diagram that set it off.
	siftEffort = 1000
	// maxCareSets bounds the passes over a diagram that Simplify makes.
	maxCareSets = 4
)

// Functions is the [Algebra] of BDDs.
type Functions struct {
	BDD         *ddkernel.BDD
	Reorderings int64
	// Thin is the mean number of nodes a level up to which a diagram sets off no reordering.
	Thin int

	// early quantifies all the variables that only one bucket holds in one pass.
	early bool
	// siftAt is the size of diagram that sets off the next reordering, or 0 for never.
	siftAt int

	vars       []ddkernel.Var
	latestSize int // of the largest diagram since the last safe point
}

// NewFunctions returns the algebra of a new manager.
func NewFunctions(meter *work.Meter, config ddkernel.Config, early bool, siftAt int) *Functions {
	return &Functions{
		BDD: work.Must(ddkernel.NewBDD(config)), early: early, siftAt: siftAt,
		vars: work.Make[ddkernel.Var](meter, config.Vars),
	}
}

// FunctionsOf returns the algebra of a manager that is in use, and never reorders it.
func FunctionsOf(bdd *ddkernel.BDD) *Functions { return &Functions{BDD: bdd, early: true} }

// Constant implements [Algebra].
func (f *Functions) Constant(truth bool) ddkernel.Func {
	if truth {
		return ddkernel.True
	}
	return ddkernel.False
}

// Clause implements [Algebra].
func (f *Functions) Clause(lits []ddkernel.Lit) ddkernel.Func {
	return work.Must(f.BDD.Clause(lits...))
}

// And implements [Algebra].
func (f *Functions) And(a, b ddkernel.Func) ddkernel.Func { return work.Must(f.BDD.And(a, b)) }

// Assign implements [Algebra].
func (f *Functions) Assign(d ddkernel.Func, lits []ddkernel.Lit) ddkernel.Func {
	return work.Must(f.BDD.Restrict(d, work.Must(f.BDD.Cube(lits...))))
}

// Exists never builds the conjunction with the largest part.
func (f *Functions) Exists(parts []ddkernel.Func, vars []ddkernel.Var) (ddkernel.Func, int) {
	if !f.early {
		vars = vars[:1]
	}
	last, smaller := len(parts)-1, ddkernel.True
	if last > 0 {
		smaller = diagram.Merge(parts[:last], f.And)
	}
	return work.Must(f.BDD.AndExists(smaller, parts[last], vars...)), len(vars)
}

// ForAll implements [Algebra].
func (f *Functions) ForAll(d ddkernel.Func, vars []ddkernel.Var) ddkernel.Func {
	return work.Must(f.BDD.ForAll(d, vars...))
}

// Reduce has no clauses to work on.
func (f *Functions) Reduce(d ddkernel.Func, _ []ddkernel.Occurrence) (_, _ ddkernel.Func) {
	return d, d
}

// Simplify implements [Algebra].
func (f *Functions) Simplify(d ddkernel.Func, others []ddkernel.Func) ddkernel.Func {
	size := work.Must(f.BDD.Size(d))
	for _, care := range others[:min(len(others), maxCareSets)] {
		restricted := work.Must(f.BDD.Restrict(d, care))
		if n := work.Must(f.BDD.Size(restricted)); n < size {
			d, size = restricted, n
		}
	}
	return d
}

// Census implements [Algebra].
func (f *Functions) Census(list []ddkernel.Occurrence, d ddkernel.Func) ([]ddkernel.Occurrence, int) {
	support, size, err := f.BDD.Support(f.vars[:0], d)
	work.Check(err)
	for _, v := range support {
		for _, value := range [...]bool{true, false} {
			list = append(list, ddkernel.Occurrence{Lit: v.Lit(value), Weight: float64(size)})
		}
	}
	if size > f.Thin*len(support) {
		f.latestSize = max(f.latestSize, size)
	}
	return list, size
}

// Units implements [Algebra].
func (f *Functions) Units(lits []ddkernel.Lit, d ddkernel.Func) []ddkernel.Lit {
	return work.Must(f.BDD.Implied(lits, d))
}

// Satisfy implements [Algebra].
func (f *Functions) Satisfy(lits []ddkernel.Lit, d ddkernel.Func) []ddkernel.Lit {
	return work.Must(f.BDD.Pick(lits, d))
}

// Falsify implements [Algebra].
func (f *Functions) Falsify(lits []ddkernel.Lit, d ddkernel.Func) []ddkernel.Lit {
	return f.Satisfy(lits, d.Not())
}

// Choice implements [Algebra].
func (f *Functions) Choice(first, second ddkernel.Func) ddkernel.Func {
	differ := work.Must(f.BDD.Ite(first, second.Not(), second))
	if differ == ddkernel.False {
		return differ
	}
	return f.Simplify(first, []ddkernel.Func{differ})
}

// Top implements [Algebra].
func (f *Functions) Top(d ddkernel.Func) Node[ddkernel.Func] {
	v, low, high, err := f.BDD.Branch(d)
	work.Check(err)
	return Node[ddkernel.Func]{Test: v.Lit(true), Then: high, Else: low}
}

// Tidy implements [Algebra].
func (f *Functions) Tidy(roots func() []ddkernel.Func) {
	switch {
	case f.siftAt > 0 && f.latestSize >= f.siftAt:
		f.sift(roots())
	case f.BDD.Crowded():
		work.Check(f.BDD.Collect(roots()...))
	}
	f.latestSize = 0
}

// sift reorders, and puts the next reordering off the longer the less this one saved.
func (f *Functions) sift(roots []ddkernel.Func) {
	before := work.Must(f.BDD.Size(roots...))
	work.Check(f.BDD.Sift(min(f.latestSize, 1<<20)*siftEffort, roots...))
	saved := before - f.BDD.Nodes()
	f.siftAt = max(f.siftAt+f.siftAt/4, 2*(f.latestSize-saved))
	f.Reorderings++
}
