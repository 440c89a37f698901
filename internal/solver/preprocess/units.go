package preprocess

import (
	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/qbf"
)

// longClause is the length from which dropping literals one at a time would be slow.
const longClause = 64

// propagateUnits assigns the literals of unit clauses. A universal one has refuted the formula already.
func (s *simplifier) propagateUnits() {
	for len(s.unitQueue) > 0 && s.may(units) {
		for len(s.unitQueue) > 0 && s.may(units) {
			if id := pop(&s.unitQueue); !s.clauses[id].removed {
				s.steps[units]++
				s.assign(units, s.lits(id)[0])
			}
		}
		s.finishAssignments()
	}
}

func pop[T any](stack *[]T) T {
	top := (*stack)[len(*stack)-1]
	*stack = (*stack)[:len(*stack)-1]
	return top
}

// assign makes l true. Long clauses keep its negation until finishAssignments, which must follow.
func (s *simplifier) assign(t technique, l qbf.Lit) {
	s.record(l)
	s.mark(l.Not())
	s.tick(t, 1+s.occurrenceCount(l.Var()))
	for _, id := range s.occurrences(l) {
		s.remove(id)
	}
	for _, id := range s.occurrences(l.Not()) {
		if c := &s.clauses[id]; c.size < longClause {
			s.drop(id, l.Not())
		} else if !c.deferred {
			c.deferred = true
			s.deferred = work.Append(s.meter, s.deferred, id)
		}
	}
}

func (s *simplifier) finishAssignments() {
	for _, id := range s.deferred {
		if c := &s.clauses[id]; !c.removed {
			c.deferred = false
			s.dropAll(id, s.isMarked)
		}
	}
	s.deferred = s.deferred[:0]
	s.unmarkAll()
}
