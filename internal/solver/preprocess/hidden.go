package preprocess

import "github.com/qrace/qrace/qbf"

// mostHiddenSources bounds the clauses that one literal is looked up in for hidden literals.
const mostHiddenSources = 200

// addHiddenLiterals extends the marked clause, which stands for id, through the other clauses that
// hold l. If all but one literal of such a clause are marked, the last is true whenever the marked
// ones are false, so its negation can join them. It reports whether one has no such last literal,
// and so implies the marked clause.
func (s *simplifier) addHiddenLiterals(id clauseID, l qbf.Lit) (implied bool) {
	if s.counts[l] > mostHiddenSources {
		return false
	}
	sources := s.occurrences(l)
	s.tick(hiddenLiterals, 1+3*len(sources)/2)
nextSource:
	for _, source := range sources {
		if source == id || s.clauses[source].size > longClause {
			continue
		}
		last := noLit
		for _, k := range s.lits(source) {
			if s.marks[k] {
				continue
			}
			if last != noLit || s.marks[k.Not()] {
				continue nextSource
			}
			last = k
		}
		if last == noLit {
			return true
		}
		s.mark(last.Not())
	}
	return false
}
