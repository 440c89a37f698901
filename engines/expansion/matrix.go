package expansion

import (
	"github.com/qrace/qrace/internal/work"
	"github.com/qrace/qrace/qbf"
)

// readMatrix returns the formula's clauses as conjuncts.
func (s *solver) readMatrix() []edge {
	f := s.formula
	edges := work.Make[edge](s.meter, f.NumVars())
	for v := range qbf.Var(f.NumVars()) {
		edges[v] = s.newInput(v).Pos()
	}
	conjuncts := work.Make[edge](s.meter, f.NumClauses())[:0]
	for clause := range f.Clauses() {
		s.operands = s.operands[:0]
		for _, l := range clause {
			s.operands = append(s.operands, edges[l.Var()]^l.Not()&1)
		}
		conjuncts = append(conjuncts, s.and(s.operands).Not())
	}
	work.Free(s.meter, edges)
	return conjuncts
}
