package sat

import (
	"math"

	"github.com/qrace/qrace/internal/base/build"
	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/qbf"
)

// Solve decides whether the clauses have a model in which the assumptions hold.
func (s *Solver) Solve(assumptions ...qbf.Lit) qbf.Verdict {
	return s.SolveWithin(math.MaxInt, assumptions...)
}

// SolveWithin is Solve, but answers Unknown at the first decision after the given number of
// conflicts, which is taken to be at least one. A further call resumes the search.
func (s *Solver) SolveWithin(conflicts int, assumptions ...qbf.Lit) qbf.Verdict {
	if s.elimination.enabled && len(assumptions) > 0 {
		panic("sat: a one-shot solver was given assumptions")
	}
	s.meter.SafePoint()
	s.core = s.core[:0]
	s.assume(assumptions)
	verdict := s.search(conflicts)
	if verdict == qbf.True {
		s.extendModel()
		if build.Debug {
			s.checkModel()
		}
	}
	return verdict
}

// assume replaces the assumptions, and keeps the levels that the old and the new ones share.
func (s *Solver) assume(assumptions []qbf.Lit) {
	shared, limit := 0, min(len(assumptions), len(s.assumptions))
	for shared < limit && assumptions[shared] == s.assumptions[shared] {
		shared++
	}
	differ := shared < max(len(assumptions), len(s.assumptions))
	if differ || s.phasesSet {
		s.backtrack(shared)
	}
	s.assumptions = work.Append(s.meter, s.assumptions[:shared], assumptions[shared:]...)
	if differ || s.changed || s.query.nextRephase == 0 {
		s.beginQuery()
	}
	s.changed, s.phasesSet = false, false
	s.tick(4 + len(assumptions)/8)
}

func (s *Solver) search(budget int) qbf.Verdict {
	for spent := 0; !s.refuted; {
		if conflict := s.propagate(); conflict != noClause {
			s.learnFrom(conflict)
			spent++
			continue
		}
		switch {
		case s.reductionDue():
			s.reduce()
		case s.collectionDue():
			s.collect()
		case s.level() < len(s.assumptions):
			if !s.placeAssumptions() {
				return qbf.False
			}
		case len(s.trail) == s.NumVars():
			return qbf.True
		case spent > 0 && spent >= budget:
			return qbf.Unknown
		case s.eliminationDue():
			s.eliminate()
		case s.restartDue():
			s.restart()
		case s.switchDue():
			s.switchMode()
		case s.rephaseDue():
			s.rephase()
		default:
			s.meter.SafePoint()
			s.decide()
		}
	}
	return qbf.False
}

// placeAssumptions opens the levels of the next assumptions, up to one that needs propagating.
// If it meets a false one, it finds the core and reports false.
func (s *Solver) placeAssumptions() bool {
	for _, l := range s.assumptions[s.level():] {
		if s.values[l] == isFalse {
			s.findCore(l)
			return false
		}
		s.openLevel()
		s.tick(1)
		if s.values[l] == unassigned {
			s.assign(l, noClause)
			if s.watches.lists[l.Not()].size > 0 {
				break
			}
		}
	}
	return true
}

func (s *Solver) decide() {
	v := s.nextVariable()
	s.openLevel()
	s.assign(s.pickPhase(v), noClause)
	s.tick(3)
}

// nextVariable returns the most active unassigned variable. There must be one.
func (s *Solver) nextVariable() qbf.Var {
	if s.query.stable {
		for s.values[s.heap.Top().Pos()] != unassigned {
			s.heap.Pop()
		}
		return s.heap.Top()
	}
	return s.queue.best(s.values)
}

func (s *Solver) checkModel() {
	for c := clauseRef(0); c < s.end(); c = s.after(c) {
		satisfied := s.status(c)&garbage != 0
		for _, l := range s.literals(c) {
			satisfied = satisfied || s.values[l] == isTrue
		}
		if !satisfied {
			panic("sat: the model falsifies a clause")
		}
	}
}
