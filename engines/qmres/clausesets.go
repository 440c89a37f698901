package qmres

import (
	"github.com/qrace/qrace/ddkernel"
	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/internal/solver/buckets"
	"github.com/qrace/qrace/internal/solver/diagram"
)

// clauseSets is the buckets.Algebra of subsumption-free sets of clauses.
type clauseSets struct {
	zdd                *ddkernel.ZDD
	layout             *diagram.Layout
	meter              *work.Meter
	lits               []ddkernel.Lit
	reduce, strengthen bool
}

func (c *clauseSets) Constant(truth bool) ddkernel.Family {
	if truth {
		return ddkernel.NoClauses
	}
	return ddkernel.EmptyClause
}

func (c *clauseSets) Clause(lits []ddkernel.Lit) ddkernel.Family {
	return work.Must(c.zdd.Clause(lits...))
}

func (c *clauseSets) And(a, b ddkernel.Family) ddkernel.Family {
	return work.Must(c.zdd.MinimalUnion(a, b))
}

func (c *clauseSets) Assign(clauses ddkernel.Family, lits []ddkernel.Lit) ddkernel.Family {
	c.lits = append(c.lits[:0], lits...)
	return work.Must(c.zdd.Erase(work.Must(c.zdd.Without(clauses, lits...)), negate(c.lits)...))
}

func (c *clauseSets) Simplify(clauses ddkernel.Family, others []ddkernel.Family) ddkernel.Family {
	union := func(a, b ddkernel.Family) ddkernel.Family { return work.Must(c.zdd.Union(a, b)) }
	return work.Must(c.zdd.Unsubsumed(clauses, diagram.Merge(others, union)))
}

func (c *clauseSets) Census(list []ddkernel.Occurrence, clauses ddkernel.Family) ([]ddkernel.Occurrence, int) {
	list, size, err := c.zdd.Census(list, clauses, 1)
	work.Check(err)
	return list, size
}

func (c *clauseSets) Units(lits []ddkernel.Lit, clauses ddkernel.Family) []ddkernel.Lit {
	return work.Must(c.zdd.Units(lits, clauses))
}

// Satisfy has only units to meet, since Exists takes one variable at a time.
func (c *clauseSets) Satisfy(lits []ddkernel.Lit, clauses ddkernel.Family) []ddkernel.Lit {
	return c.Units(lits, clauses)
}

func (c *clauseSets) Falsify(lits []ddkernel.Lit, clauses ddkernel.Family) []ddkernel.Lit {
	extended := work.Must(c.zdd.Pick(lits, clauses))
	negate(extended[len(lits):])
	return extended
}

func (c *clauseSets) Choice(first, _ ddkernel.Family) ddkernel.Family { return first }

func (c *clauseSets) Top(clauses ddkernel.Family) buckets.Node[ddkernel.Family] {
	l, without, with, err := c.zdd.Branch(clauses)
	work.Check(err)
	return buckets.Node[ddkernel.Family]{Test: l, Then: without, Else: with, IsClause: true}
}

func (c *clauseSets) Tidy(roots func() []ddkernel.Family) {
	if c.zdd.Crowded() {
		work.Check(c.zdd.Collect(roots()...))
	}
}

func negate(lits []ddkernel.Lit) []ddkernel.Lit {
	for i := range lits {
		lits[i] = lits[i].Not()
	}
	return lits
}
