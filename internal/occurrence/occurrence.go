// Package occurrence indexes a formula's clauses by literal.
package occurrence

import (
	"github.com/qrace/qrace/internal/work"
	"github.com/qrace/qrace/qbf"
)

// Clause is the position of a clause in its formula.
type Clause uint32

// Index lists the clauses in which each literal occurs after universal reduction.
type Index struct {
	formula *qbf.Formula
	lengths []uint32
	starts  []uint32 // by literal
	clauses []Clause
}

// New builds the index.
func New(f *qbf.Formula, meter *work.Meter) *Index {
	x := &Index{formula: f, lengths: work.Make[uint32](meter, f.NumClauses()), starts: work.Make[uint32](meter, 2*f.NumVars()+1)}
	for c := range x.lengths {
		literals := f.Reduce(f.Clause(c))
		x.lengths[c] = uint32(len(literals))
		for _, l := range literals {
			x.starts[l]++
		}
		meter.Tick(1 + len(literals))
	}
	for l := 1; l < len(x.starts); l++ {
		x.starts[l] += x.starts[l-1]
	}
	x.clauses = work.Make[Clause](meter, int(x.starts[len(x.starts)-1]))
	for c := len(x.lengths) - 1; c >= 0; c-- {
		for _, l := range x.Literals(Clause(c)) {
			x.starts[l]--
			x.clauses[x.starts[l]] = Clause(c)
		}
		meter.Tick(1 + int(x.lengths[c]))
	}
	return x
}

// Literals returns a clause after universal reduction.
func (x *Index) Literals(c Clause) []qbf.Lit { return x.formula.Clause(int(c))[:x.lengths[c]] }

// With returns the clauses that hold l, in the formula's order.
func (x *Index) With(l qbf.Lit) []Clause { return x.clauses[x.starts[l]:x.starts[l+1]] }
