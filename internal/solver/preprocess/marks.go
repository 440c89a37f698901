package preprocess

import (
	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/qbf"
)

// marking is a set of literals that is empty between steps.
type marking struct {
	marks  []bool    // by literal
	marked []qbf.Lit // in the order of marking
}

func (s *simplifier) mark(l qbf.Lit) {
	s.marks[l] = true
	s.marked = work.Append(s.meter, s.marked, l)
}

func (s *simplifier) markAll(lits []qbf.Lit) {
	for _, l := range lits {
		s.marks[l] = true
	}
	s.marked = work.Append(s.meter, s.marked, lits...)
}

func (m *marking) isMarked(l qbf.Lit) bool { return m.marks[l] }

func (m *marking) unmarkAll() {
	for _, l := range m.marked {
		m.marks[l] = false
	}
	m.marked = m.marked[:0]
}
