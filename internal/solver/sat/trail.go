package sat

import "github.com/qrace/qrace/qbf"

type truth int8

const (
	isFalse    truth = -1
	unassigned truth = 0
	isTrue     truth = 1
)

// truthFor returns the value of l's variable that makes l true.
func truthFor(l qbf.Lit) truth { return 1 - 2*truth(l&1) }

// origin says how an assigned variable got its value.
type origin struct {
	level    uint32
	position uint32    // on the trail
	reason   clauseRef // noClause for a decision; never followed at the root
}

// level is a decision level. Its flags are clear between analyses.
type level struct {
	start    uint32 // on the trail
	earliest uint32 // the least trail position of its literals in the clause being learnt
	inClause bool   // it has such literals
	counted  bool   // by glueOf
}

func (s *Solver) level() int { return len(s.levels) - 1 }

func (s *Solver) levelOf(l qbf.Lit) int { return int(s.origins[l.Var()].level) }

func (s *Solver) openLevel() { push(s.meter, &s.levels, level{start: uint32(len(s.trail))}) }

// rootSize returns the number of variables fixed at the root.
func (s *Solver) rootSize() int {
	if s.level() == 0 {
		return len(s.trail)
	}
	return int(s.levels[1].start)
}

func (s *Solver) assign(l qbf.Lit, reason clauseRef) {
	n := len(s.trail)
	s.values[l], s.values[l^1] = isTrue, isFalse
	s.origins[l>>1] = origin{uint32(len(s.levels) - 1), uint32(n), reason}
	s.trail = s.trail[:n+1]
	s.trail[n] = l
}

// backtrack undoes the levels above target, and saves their phases.
func (s *Solver) backtrack(target int) {
	if target < s.level() {
		s.savePhases(s.trail[s.levels[target+1].start:])
		s.retract(target)
	}
}

// retract undoes the levels above target, and forgets their phases.
func (s *Solver) retract(target int) {
	if target >= s.level() {
		return
	}
	start := int(s.levels[target+1].start)
	undone, values := s.trail[start:], s.values
	for _, l := range undone {
		values[l], values[l.Not()] = unassigned, unassigned
	}
	if s.query.stable {
		for _, l := range undone {
			s.heap.Insert(l.Var())
		}
	} else {
		s.queue.revisit(undone)
	}
	s.trail, s.levels = s.trail[:start], s.levels[:target+1]
	s.propagated = min(s.propagated, start)
	s.tick(len(undone) / 2)
}
