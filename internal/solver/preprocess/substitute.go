package preprocess

import (
	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/internal/structure/gates"
	"github.com/qrace/qrace/qbf"
)

// gateSearch is the clauses in which the finder looks for one variable's gates.
type gateSearch struct {
	finder  *gates.Finder
	ids     []clauseID
	clauses [][]qbf.Lit
}

// gatherClauses prepares the search for gates of v whose inputs are no deeper than limit.
func (s *simplifier) gatherClauses(v qbf.Var, limit level) {
	g := &s.gates
	g.ids = work.Grow(s.meter, g.ids[:0], s.occurrenceCount(v))
	g.clauses = work.Grow(s.meter, g.clauses[:0], s.occurrenceCount(v))
	for _, l := range bothSigns(v) {
		before := len(g.ids)
		for _, id := range s.occurrences(l) {
			s.meter.Tick(1)
			if lits := s.lits(id); len(lits) <= longestGate && s.deepestBesides(lits, v) <= limit {
				g.ids, g.clauses = append(g.ids, id), append(g.clauses, lits)
			}
		}
		if len(g.ids) == before {
			g.clauses = g.clauses[:0]
			return
		}
	}
}

// longestGate bounds the clauses of a gate, each of which is read once for every variable in it.
const longestGate = 256

// markGate marks the clauses of a gate that defines v from variables quantified no later.
func (s *simplifier) markGate(v qbf.Var) bool {
	if !s.funded(gateSubstitution) {
		return false
	}
	defer s.chargeSince(gateSubstitution, s.meter.Ticks())
	s.gatherClauses(v, s.levels[v])
	for gate := range s.gates.finder.Gates(v, s.gates.clauses) {
		for _, place := range gate.Clauses {
			s.markDefinition(s.gates.ids[place])
		}
		return true
	}
	return false
}
