package sat

import "github.com/qrace/qrace/qbf"

// mark is a set of notes on a variable, made and cleared within one operation.
type mark uint8

const (
	seen     mark = 1 << iota // met while resolving
	implied                   // its value follows from the negation of the clause being learnt
	poisoned                  // not implied
	positive                  // occurs in the clause at hand with this sign
	negative
)

func signMark(l qbf.Lit) mark { return positive << (l & 1) }

func (s *Solver) mark(v qbf.Var, note mark) {
	if s.marks[v] == 0 {
		push(s.meter, &s.marked, v)
	}
	s.marks[v] |= note
}

func (s *Solver) clearMarks() {
	for _, v := range s.marked {
		s.marks[v] = 0
	}
	s.marked = s.marked[:0]
}
