// Package occurrence indexes a formula's clauses by literal or by variable.
package occurrence

import (
	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/qbf"
)

// Clause is the position of a clause in its formula.
type Clause uint32

// Index lists the clauses in which each literal occurs after universal reduction.
type Index struct {
	ByLiteral
	formula *qbf.Formula
	lengths []uint32
}

// New builds the index.
func New(f *qbf.Formula, meter *work.Meter) *Index {
	x := &Index{formula: f, lengths: work.Make[uint32](meter, f.NumClauses())}
	for c := range x.lengths {
		x.lengths[c] = uint32(len(f.Reduce(f.Clause(c))))
		meter.Tick(1)
	}
	x.lists = newLists(meter, f, 0, x.Literals)
	return x
}

// Literals returns a clause after universal reduction.
func (x *Index) Literals(c Clause) []qbf.Lit { return x.formula.Clause(int(c))[:x.lengths[c]] }

// Clauses is a CNF: a formula, or an engine's own copy of one.
type Clauses interface {
	NumVars() int
	NumClauses() int
	Clause(int) []qbf.Lit
}

// ByLiteral lists the clauses in which each literal occurs, as they stand.
type ByLiteral struct{ lists }

// NewByLiteral builds the lists.
func NewByLiteral(f Clauses, meter *work.Meter) ByLiteral {
	return ByLiteral{newLists(meter, f, 0, func(c Clause) []qbf.Lit { return f.Clause(int(c)) })}
}

// With returns the clauses that hold l, in the formula's order.
func (x *ByLiteral) With(l qbf.Lit) []Clause { return x.at(uint32(l)) }

// Offset returns where l's list would start, were all lists written out in the order of their literals.
func (x *ByLiteral) Offset(l qbf.Lit) int { return int(x.starts[l]) }

// ByVariable lists the clauses in which each variable occurs, without universal reduction.
type ByVariable struct{ lists }

// NewByVariable builds the lists.
func NewByVariable(f *qbf.Formula, meter *work.Meter) ByVariable {
	return ByVariable{newLists(meter, f, 1, func(c Clause) []qbf.Lit { return f.Clause(int(c)) })}
}

// Of returns the clauses that hold v or its negation, in the formula's order.
func (x ByVariable) Of(v qbf.Var) []Clause { return x.at(uint32(v)) }

// lists holds clauses by key: a literal without its lowest few bits.
type lists struct {
	starts  []uint32
	clauses []Clause
}

func newLists(meter *work.Meter, f Clauses, droppedBits uint, literalsOf func(Clause) []qbf.Lit) lists {
	starts := work.Make[uint32](meter, (2*f.NumVars())>>droppedBits+1)
	for c := range Clause(f.NumClauses()) {
		meter.Tick(1)
		for _, l := range literalsOf(c) {
			meter.Tick(1)
			starts[l>>droppedBits]++
		}
	}
	for key := 1; key < len(starts); key++ {
		meter.Tick(1)
		starts[key] += starts[key-1]
	}
	clauses := work.Make[Clause](meter, int(starts[len(starts)-1]))
	for c := f.NumClauses() - 1; c >= 0; c-- {
		meter.Tick(1)
		for _, l := range literalsOf(Clause(c)) {
			meter.Tick(1)
			key := l >> droppedBits
			starts[key]--
			clauses[starts[key]] = Clause(c)
		}
	}
	return lists{starts, clauses}
}

// Free releases the lists' memory.
func (l *lists) Free(meter *work.Meter) {
	work.Free(meter, l.starts)
	work.Free(meter, l.clauses)
}

func (l *lists) at(key uint32) []Clause { return l.clauses[l.starts[key]:l.starts[key+1]] }
