package learning

import (
	"slices"

	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/qbf"
)

// Guard is the variable that [Matrix.AddGuard] adds. It stands for "the clauses within block 0 are
// satisfied". A cube holds it in place of a literal from each of them, and so outlives most changes to
// that block.
//
// Under the prefix the caller must decide it last in block 0, and true; those clauses are then satisfied
// indeed. A cube with the guard neither propagates nor ends the search before that, so if the last cube
// holds it, the trail's block 0 satisfies both that cube and those clauses, and wins.
// Under learned dependencies the guard is false.
const Guard qbf.Var = 0

// AddGuard adds [Guard], if block 0 is existential and has clauses to itself, and moves the other variables
// up by one. It comes after [Matrix.Simplify].
func (m *Matrix) AddGuard(meter *work.Meter) {
	useful := false
	for c := 0; c < m.NumClauses() && !useful; c++ {
		meter.Tick(1)
		useful = m.inBlockZero(c)
	}
	if !useful {
		return
	}
	for i := range m.lits {
		meter.Tick(1)
		m.lits[i] += 2
	}
	m.depths = slices.Insert(work.Grow(meter, m.depths, 1), 0, 0)
	m.guarded = true
}

// Guarded reports whether the matrix has a guard.
func (m *Matrix) Guarded() bool { return m.guarded }

func (m *Matrix) inBlockZero(c int) bool {
	clause := m.Clause(c)
	if len(clause) == 0 {
		return false
	}
	last := clause[len(clause)-1].Var()
	return m.Depth(last) == 0 && m.Quantifier(last) == qbf.Exists
}

// waitsForGuard reports whether a constraint without open primaries must be overlooked for now.
func (s *Solver) waitsForGuard(lits []qbf.Lit) bool {
	return s.guarded && !s.Assigned(Guard) && slices.Contains(lits, Guard.Neg())
}
