package preprocess

import (
	"slices"

	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/qbf"
)

// paths is the scratch space of the search along resolution paths.
type paths struct {
	reached []uint8   // by literal: a bit for each sign of the universal that leads to it
	trail   []qbf.Lit // the literals with a bit
	entries []qbf.Lit // by clause: 1 + the one literal that it was entered by, noLit for several, or 0
	entered []clauseID
}

// markDependents marks both literals of each existential that depends on the universal u by the
// reflexive resolution-path scheme: paths lead from u and from its negation to opposite literals of
// it. A true formula has a winning strategy in which the others do not look at u.
func (s *simplifier) markDependents(t technique, u qbf.Var) {
	p := &s.paths
	extend(s.meter, &p.reached, max(len(s.counts)-len(p.reached), 0))
	extend(s.meter, &p.entries, max(len(s.clauses)-len(p.entries), 0))
	for _, l := range bothSigns(u) {
		s.followPaths(t, l)
	}
	for _, l := range p.trail {
		if p.reached[l]&1 != 0 && p.reached[l.Not()]&2 != 0 && !s.marks[l] {
			s.mark(l)
			s.mark(l.Not())
		}
	}
	for _, l := range p.trail {
		p.reached[l] = 0
	}
	s.tick(t, len(p.trail))
	p.trail = p.trail[:0]
}

// followPaths goes from clause to clause by resolving on existentials inside start. It never leaves a
// clause by the variable that it came in by.
func (s *simplifier) followPaths(t technique, start qbf.Lit) {
	p := &s.paths
	next := len(p.trail)
	for entry := start; ; next++ {
		for _, id := range s.occurrences(entry) {
			s.tick(t, 1)
			switch first := p.entries[id]; first {
			case 0:
				p.entries[id] = entry + 1
				p.entered = work.Append(s.meter, p.entered, id)
				s.tick(t, 1+int(s.clauses[id].size)/2)
				for _, l := range s.lits(id) {
					if l != entry {
						s.reach(l, start)
					}
				}
			case noLit:
			default:
				p.entries[id] = noLit
				s.reach(first-1, start)
			}
		}
		if next == len(p.trail) {
			break
		}
		entry = p.trail[next].Not()
	}
	for _, id := range p.entered {
		p.entries[id] = 0
	}
	p.entered = p.entered[:0]
}

func (s *simplifier) reach(l, start qbf.Lit) {
	p, bit := &s.paths, uint8(1)<<(start&1)
	if lv := s.level(l); p.reached[l]&bit == 0 && !lv.universal() && lv > s.level(start) {
		p.reached[l] |= bit
		p.trail = work.Append(s.meter, p.trail, l)
	}
}

// dropIndependentUniversals is universal reduction by dependence, and not by place in the prefix.
func (s *simplifier) dropIndependentUniversals() {
	for u := qbf.Var(len(s.vars)); u > 0 && s.may(dependencies); {
		u--
		s.tick(dependencies, 1)
		if !s.levels[u].universal() || s.outer(u.Pos()) || s.occurrenceCount(u) == 0 {
			continue
		}
		s.markDependents(dependencies, u)
		for _, l := range bothSigns(u) {
			for _, id := range s.occurrences(l) {
				if !slices.ContainsFunc(s.lits(id), s.isMarked) {
					s.steps[dependencies]++
					s.drop(id, l)
				}
			}
		}
		s.unmarkAll()
		s.settle()
	}
}
