package search

import (
	"github.com/qrace/qrace/internal/work"
	"github.com/qrace/qrace/qbf"
)

// Occurrences lists the clauses of each literal of a matrix, in order.
type Occurrences struct {
	starts  []uint32
	clauses []uint32
}

// NewOccurrences indexes m as it is now.
func NewOccurrences(meter *work.Meter, m *Matrix) Occurrences {
	o := Occurrences{work.Make[uint32](meter, 2*m.NumVars()+1), work.Make[uint32](meter, len(m.lits))}
	for _, l := range m.lits {
		meter.Tick(1)
		o.starts[l]++
	}
	for l := range len(o.starts) - 1 {
		o.starts[l+1] += o.starts[l]
	}
	for c := m.NumClauses() - 1; c >= 0; c-- {
		meter.Tick(1 + len(m.Clause(c)))
		for _, l := range m.Clause(c) {
			o.starts[l]--
			o.clauses[o.starts[l]] = uint32(c)
		}
	}
	return o
}

// ClausesOf returns the clauses that hold l.
func (o *Occurrences) ClausesOf(l qbf.Lit) []uint32 { return o.clauses[o.starts[l]:o.starts[l+1]] }
