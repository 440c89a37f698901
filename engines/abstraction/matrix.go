package abstraction

import (
	"slices"

	"github.com/qrace/qrace/internal/work"
	"github.com/qrace/qrace/qbf"
)

type clauseID uint32

// head is the first literals of a clause. Clauses are sorted, so those outside a scope are a head.
type head struct {
	clause clauseID
	length uint32
}

// headID is the same for heads with the same literals.
type headID uint32

// matrix is the clauses after universal reduction, with their indices.
type matrix struct {
	formula *qbf.Formula
	lengths []uint32 // by clause
	starts  []uint32 // by clause, into headIDs
	headIDs []headID

	occurrences     []clauseID
	occurrenceStart []uint32 // by literal
}

func newMatrix(f *qbf.Formula, meter *work.Meter) *matrix {
	m := &matrix{
		formula: f, lengths: work.Make[uint32](meter, f.NumClauses()), starts: work.Make[uint32](meter, f.NumClauses()),
	}
	total := uint32(0)
	for c := range m.lengths {
		m.starts[c], m.lengths[c] = total, uint32(len(f.Reduce(f.Clause(c))))
		total += m.lengths[c]
		meter.Tick(1)
	}
	m.headIDs, m.occurrences = work.Make[headID](meter, int(total)), work.Make[clauseID](meter, int(total))
	m.indexOccurrences(meter)
	m.nameHeads(meter)
	return m
}

func (m *matrix) whole(c clauseID) head { return head{c, m.lengths[c]} }

func (m *matrix) literals(h head) []qbf.Lit { return m.formula.Clause(int(h.clause))[:h.length] }

func (m *matrix) idOf(h head) headID { return m.headIDs[m.starts[h.clause]+h.length-1] }

func (m *matrix) clausesWith(l qbf.Lit) []clauseID {
	return m.occurrences[m.occurrenceStart[l]:m.occurrenceStart[l+1]]
}

// outside cuts a head down to the literals that are chosen before a scope.
func (m *matrix) outside(sc *scope, h head) head {
	literals := m.literals(h)
	for h.length > 0 && literals[h.length-1].Var() >= sc.from {
		h.length--
	}
	return h
}

func (m *matrix) indexOccurrences(meter *work.Meter) {
	ends := work.Make[uint32](meter, 2*m.formula.NumVars()+1)
	for c := range clauseID(len(m.lengths)) {
		for _, l := range m.literals(m.whole(c)) {
			ends[l]++
		}
		meter.Tick(int(m.lengths[c]))
	}
	for l := 1; l < len(ends); l++ {
		ends[l] += ends[l-1]
	}
	for c := range clauseID(len(m.lengths)) {
		for _, l := range m.literals(m.whole(c)) {
			ends[l]--
			m.occurrences[ends[l]] = c
		}
		meter.Tick(int(m.lengths[c]))
	}
	m.occurrenceStart = ends
}

// nameHeads sorts the clauses, which puts those with equal heads side by side.
func (m *matrix) nameHeads(meter *work.Meter) {
	order := work.Make[clauseID](meter, len(m.lengths))
	for c := range order {
		order[c] = clauseID(c)
	}
	slices.SortFunc(order, func(a, b clauseID) int {
		meter.Tick(2)
		return slices.Compare(m.literals(m.whole(a)), m.literals(m.whole(b)))
	})
	var previous []qbf.Lit
	var previousIDs []headID
	for _, c := range order {
		literals, ids, shared := m.literals(m.whole(c)), m.headIDs[m.starts[c]:], true
		for i, l := range literals {
			if shared = shared && i < len(previous) && previous[i] == l; shared {
				ids[i] = previousIDs[i]
			} else {
				ids[i] = headID(m.starts[c]) + headID(i)
			}
		}
		previous, previousIDs = literals, ids
		meter.Tick(len(literals))
	}
	work.Free(meter, order)
}
