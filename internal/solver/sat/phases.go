package sat

import "github.com/qrace/qrace/qbf"

// rephaseInterval is the number of conflicts before a query's first rephasing. The gaps grow by as much.
const rephaseInterval = 1000

// phase holds the values that a decision may give a variable.
type phase struct {
	preferred truth // by the caller, for good
	requested truth // by the caller while the variable was assigned; replaces the next value saved
	saved     truth // its last value
	target    truth // in the longest trail without conflict since the last rephasing or switch
	best      truth // in the longest since the best phases were last used
}

// SetPhase makes l the saved phase of its variable.
func (s *Solver) SetPhase(l qbf.Lit) {
	p := &s.phases[l.Var()]
	p.saved, p.target = truthFor(l), unassigned
	if s.values[l] != unassigned {
		p.requested = p.saved
	}
	s.phasesSet = s.phasesSet || s.values[l] == isFalse
}

// Prefer makes every later decision on l's variable pick l.
func (s *Solver) Prefer(l qbf.Lit) {
	s.phases[l.Var()].preferred = truthFor(l)
	s.phasesSet = s.phasesSet || s.values[l] == isFalse
}

func (s *Solver) savePhases(lits []qbf.Lit) {
	for _, l := range lits {
		if p := &s.phases[l.Var()]; p.requested == unassigned {
			p.saved = truthFor(l)
		} else {
			p.saved, p.requested = p.requested, unassigned
		}
	}
}

func (s *Solver) pickPhase(v qbf.Var) qbf.Lit {
	switch p := s.phases[v]; {
	case p.preferred != unassigned:
		return v.Lit(p.preferred == isTrue)
	case s.query.stable && p.target != unassigned:
		return v.Lit(p.target == isTrue)
	default:
		return v.Lit(p.saved == isTrue)
	}
}

// recordTarget remembers the levels below a conflict, if they are the longest trail yet.
func (s *Solver) recordTarget() {
	consistent, q := s.trail[:s.levels[s.level()].start], &s.query
	if len(consistent) <= q.targetSize {
		return
	}
	best := len(consistent) > q.bestSize
	q.targetSize, q.bestSize = len(consistent), max(q.bestSize, len(consistent))
	for _, l := range consistent {
		p := &s.phases[l.Var()]
		p.target = truthFor(l)
		if best {
			p.best = p.target
		}
	}
	s.tick(len(consistent) / 4)
}

func (s *Solver) forgetTarget() {
	s.query.targetSize = 0
	for v := range s.phases {
		s.phases[v].target = unassigned
	}
	s.tick(len(s.phases) / 8)
}

func (s *Solver) rephaseDue() bool { return s.query.stable && s.conflicts >= s.query.nextRephase }

// rephase alternates between returning to the best phases and trying somewhere else.
func (s *Solver) rephase() {
	s.backtrack(len(s.assumptions))
	q := &s.query
	for v := range s.phases {
		switch p := &s.phases[v]; q.rephases % 6 {
		case 1:
			p.saved = isTrue
		case 3:
			p.saved = isFalse
		case 5:
			p.saved = truthFor(qbf.Lit(s.random.Uint64()))
		default:
			if p.best != unassigned {
				p.saved = p.best
			}
			q.bestSize = 0
		}
		s.tick(1)
	}
	s.forgetTarget()
	q.rephases++
	q.nextRephase = s.conflicts + rephaseInterval*(q.rephases+1)
}
