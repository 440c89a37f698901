package preprocess

import (
	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/qbf"
)

// expand replaces the formula by the conjunction of its two cases for the universal u. Each case
// has its own copy of the existentials that depend on u. The cases share the other variables, inner
// universals too, since a universal quantifier distributes over a conjunction.
func (s *simplifier) expand(u qbf.Var) {
	s.steps[expansion]++
	s.markDependents(expansion, u)
	var affected []clauseID
	for _, l := range s.marked {
		if l.Positive() {
			s.alias(l, s.addVariables(1, s.level(l)).Pos())
			s.recordCopy(l, s.aliases[l], u.Neg())
			s.aliased = work.Append(s.meter, s.aliased, l.Var())
		}
	}
	s.mark(u.Neg())
	for _, l := range s.marked {
		for _, id := range s.occurrences(l) {
			s.tick(expansion, 1)
			if c := &s.clauses[id]; !c.marked {
				c.marked = true
				affected = work.Append(s.meter, affected, id)
			}
		}
	}
	s.unmarkAll()
	// The copies are the case in which u is true, and the originals become the other.
	for _, id := range affected {
		s.clauses[id].marked = false
		if !holds(s.lits(id), u.Pos()) {
			s.add(s.renamed(id, u.Neg())...)
		}
	}
	work.Free(s.meter, affected)
	s.clearAliases()
	s.assign(expansion, u.Neg())
	s.finishAssignments()
}
