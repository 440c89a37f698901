package expansion

import (
	"github.com/qrace/qrace/internal/andgraph"
	"github.com/qrace/qrace/internal/occurrence"
	"github.com/qrace/qrace/internal/recovery"
	"github.com/qrace/qrace/internal/work"
	"github.com/qrace/qrace/qbf"
)

// readMatrix returns the formula's conjuncts, with defined variables replaced by their gates.
// A reply then carries the gates' functions, and not just their values, so it refutes far more moves.
func (s *solver) readMatrix(gates string) []edge {
	f := s.formula
	edges := work.Make[edge](s.meter, f.NumVars())
	for v := range qbf.Var(f.NumVars()) {
		edges[v] = s.newInput(v).Pos()
	}
	defer work.Free(s.meter, edges)
	disjunction := func(clause []qbf.Lit) edge {
		s.operands = s.operands[:0]
		for _, l := range clause {
			s.operands = append(s.operands, edges[l.Var()]^l.Not()&1)
		}
		return s.and(s.operands).Not()
	}
	conjuncts := work.Make[edge](s.meter, f.NumClauses())[:0]
	if gates == "none" {
		for clause := range f.Clauses() {
			conjuncts = append(conjuncts, disjunction(clause))
		}
		return conjuncts
	}
	held := s.meter.Held()
	index := occurrence.New(f, s.meter)
	circuit := recovery.Recover(f, index, s.meter, gates == "all")
	defer s.meter.Release(s.meter.Held() - held)
	for _, d := range circuit.Definitions {
		// With the output true, its negation drops out of the defining clauses.
		v, sign := d.Output.Var(), d.Output&1
		edges[v], conjuncts = andgraph.True^sign, conjuncts[:0]
		for _, c := range d.Clauses {
			conjuncts = append(conjuncts, disjunction(index.Literals(c)))
		}
		edges[v] = s.and(conjuncts) ^ sign
	}
	conjuncts = conjuncts[:0]
	for _, c := range circuit.Constraints {
		conjuncts = append(conjuncts, disjunction(f.Clause(int(c))))
	}
	return conjuncts
}
