// Package diagram joins formulas to the diagram kernel: it places their variables in a manager.
package diagram

import (
	"github.com/qrace/qrace/ddkernel"
	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/qbf"
)

// Layout numbers a formula's variables as they stand in a manager, from the top down.
type Layout struct {
	// Prover wants the diagrams true. If it is the universal player, they hold the matrix's negation.
	Prover qbf.Quantifier

	formula *qbf.Formula
	meter   *work.Meter
	placed  []ddkernel.Var // counting from 1
	depths  []uint32
}

// NewLayout takes the variables of f that the manager is to have, the topmost first.
func NewLayout(meter *work.Meter, f *qbf.Formula, topDown []qbf.Var) *Layout {
	l := &Layout{formula: f, meter: meter, placed: work.Make[ddkernel.Var](meter, f.NumVars()), depths: work.Make[uint32](meter, len(topDown))}
	for at, v := range topDown {
		l.placed[v], l.depths[at] = ddkernel.Var(at)+1, uint32(f.Depth(v))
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
func (l *Layout) Var(v qbf.Var) ddkernel.Var { return l.placed[v] - 1 }

// Has reports whether the manager has v.
func (l *Layout) Has(v qbf.Var) bool { return l.placed[v] != 0 }

// Len returns the number of the manager's variables.
func (l *Layout) Len() int { return len(l.depths) }

// Clause returns a clause in the manager's literals. It reuses buffer, which is nil or its last result.
func (l *Layout) Clause(buffer []ddkernel.Lit, clause []qbf.Lit) []ddkernel.Lit {
	buffer = work.Grow(l.meter, buffer[:0], len(clause))
	for _, lit := range clause {
		buffer = append(buffer, l.Var(lit.Var()).Lit(lit.Positive()))
	}
	l.meter.Tick(len(clause) + 1)
	return buffer
}

// Depth returns the index of v's block in the prefix.
func (l *Layout) Depth(v ddkernel.Var) int { return int(l.depths[v]) }

// Universal reports whether v belongs to the prover's opponent.
func (l *Layout) Universal(v ddkernel.Var) bool {
	return l.formula.Prefix()[l.depths[v]].Quantifier != l.Prover
}
