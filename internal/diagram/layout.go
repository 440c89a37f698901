// Package diagram joins formulas to the diagram kernel: it places their variables in a manager.
package diagram

import (
	"github.com/qrace/qrace/ddkernel"
	"github.com/qrace/qrace/internal/work"
	"github.com/qrace/qrace/qbf"
)

// Layout numbers a formula's variables as they stand in a manager, from the top down.
type Layout struct {
	formula *qbf.Formula
	meter   *work.Meter
	placed  []ddkernel.Var
	depths  []uint32
}

// NewLayout takes every variable of f once, the topmost first.
func NewLayout(meter *work.Meter, f *qbf.Formula, topDown []qbf.Var) *Layout {
	l := &Layout{f, meter, work.Make[ddkernel.Var](meter, len(topDown)), work.Make[uint32](meter, len(topDown))}
	for at, v := range topDown {
		l.placed[v], l.depths[at] = ddkernel.Var(at), uint32(f.Depth(v))
		meter.Tick(1)
	}
	return l
}

// CheckSize gives up on a formula that no manager takes, before any work is spent on ordering it.
func CheckSize(f *qbf.Formula) {
	if f.NumVars() > ddkernel.MaxVars {
		work.Check(ddkernel.ErrVars)
	}
}

// Var returns the manager's name for v.
func (l *Layout) Var(v qbf.Var) ddkernel.Var { return l.placed[v] }

// Clause returns a clause in the manager's literals. It reuses buffer, which is nil or its last result.
func (l *Layout) Clause(buffer []ddkernel.Lit, clause []qbf.Lit) []ddkernel.Lit {
	buffer = work.Grow(l.meter, buffer[:0], len(clause))
	for _, lit := range clause {
		buffer = append(buffer, l.placed[lit.Var()].Lit(lit.Positive()))
	}
	l.meter.Tick(len(clause) + 1)
	return buffer
}

// Depth returns the index of v's block in the prefix.
func (l *Layout) Depth(v ddkernel.Var) int { return int(l.depths[v]) }

// Universal reports whether v is bound by a universal quantifier.
func (l *Layout) Universal(v ddkernel.Var) bool {
	return l.formula.Prefix()[l.depths[v]].Quantifier == qbf.ForAll
}
