package preprocess

import (
	"slices"

	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/qbf"
)

// longestExtension bounds a clause with its hidden and covered literals.
const longestExtension = 200

// removeCoveredClauses removes the clauses that are implied or blocked once they are extended by
// hidden and covered literals. It tries those near a change since its last call.
func (s *simplifier) removeCoveredClauses() {
	if !s.may(hiddenLiterals) && !s.may(coveredClauses) {
		return
	}
	var candidates []clauseID
	for id := range s.live {
		lits := s.lits(id)
		if len(lits) < longestExtension && slices.ContainsFunc(lits, func(l qbf.Lit) bool { return s.vars[l.Var()].changed }) {
			candidates = work.Append(s.meter, candidates, id)
		}
	}
	for v := range s.occurring {
		s.vars[v].changed = false
	}
	for _, id := range slices.Backward(candidates) {
		if !s.may(hiddenLiterals) && !s.may(coveredClauses) {
			break
		}
		before := s.log.Len()
		if by, redundant := s.extendClause(id); redundant {
			s.steps[by]++
			s.remove(id)
		} else {
			s.log.Truncate(before)
		}
		s.unmarkAll()
	}
	work.Free(s.meter, candidates)
}

// extendClause marks a clause and extends it. It records the rules that removing it would need.
func (s *simplifier) extendClause(id clauseID) (by technique, redundant bool) {
	s.markAll(s.lits(id))
	// A hidden literal is no use as a pivot: the clause that it came from does not clash.
	s.pivots = work.Append(s.meter, s.pivots[:0], s.marked...)
	by = hiddenLiterals
	for searched, tried := 0, 0; tried < len(s.pivots); tried++ {
		for ; searched < len(s.marked) && len(s.marked) < longestExtension && s.funded(hiddenLiterals); searched++ {
			if s.addHiddenLiterals(id, s.marked[searched]) {
				return by, true
			}
		}
		pivot := s.pivots[tried]
		if s.level(pivot).universal() || s.isKept(pivot.Var()) || s.counts[pivot.Not()] > mostBlockingPartners {
			continue
		}
		if !s.funded(hiddenLiterals) {
			by = coveredClauses
		}
		covered, blocked := s.coveredLiterals(pivot)
		if blocked {
			s.recordClashes(pivot, pivot, s.isMarked)
			return by, true
		}
		for _, l := range covered {
			if len(s.marked) < longestExtension && s.funded(coveredClauses) {
				by = coveredClauses
				// If l is true and the clause so far is open, every partner is satisfied without the pivot.
				s.recordClashes(pivot, pivot, s.isMarked, l.Not())
				s.mark(l)
				s.pivots = work.Append(s.meter, s.pivots, l)
			}
		}
	}
	return by, false
}

// coveredLiterals returns the unmarked literals, quantified no later than pivot, that are in every
// partner which does not clash with the marked clause. If all clash, that clause is blocked.
func (s *simplifier) coveredLiterals(pivot qbf.Lit) (covered []qbf.Lit, blocked bool) {
	covered, blocked = s.common[:0], true
	ticks := 1
	for _, partner := range s.occurrences(pivot.Not()) {
		lits := s.lits(partner)
		ticks += 2 + len(lits)/4
		if s.clashes(lits, pivot) {
			continue
		}
		if blocked {
			blocked = false
			s.common = work.Append(s.meter, s.common[:0], lits...)
			covered = s.common[:moveToEnd(s.common, func(l qbf.Lit) bool {
				return s.marks[l] || l == pivot.Not() || s.level(l) > s.level(pivot)
			})]
		} else {
			ticks += len(covered)
			covered = covered[:moveToEnd(covered, func(l qbf.Lit) bool { return !holds(lits, l) })]
		}
		if len(covered) == 0 {
			break
		}
	}
	if s.funded(coveredClauses) {
		s.tick(coveredClauses, ticks)
	} else {
		s.tick(hiddenLiterals, ticks)
	}
	return covered, blocked
}
