package abstraction

import (
	"cmp"
	"slices"

	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/qbf"
)

// blameCore blames the heads whose refused favours left the scope without a choice.
func (s *solver) blameCore(sc *scope) {
	sc.blame = sc.blame[:0]
	for _, refused := range sc.sat.Core() {
		place, _ := slices.BinarySearchFunc(sc.favours, refused.Not(), func(f favour, l qbf.Lit) int {
			return cmp.Compare(f.literal, l)
		})
		sc.blame = work.Append(s.meter, sc.blame, sc.favours[place].head)
	}
}

// blameReliance blames the heads that a winning existential scope leaves to the outer values.
func (s *solver) blameReliance(sc *scope) {
	sc.blame = sc.blame[:0]
	for _, c := range sc.clauses {
		s.relyOn(sc, s.whole(c))
	}
	for _, child := range sc.children {
		for _, h := range child.blame {
			s.relyOn(sc, h)
		}
	}
	for _, h := range sc.blame {
		s.blamed[s.idOf(h)] = false
	}
}

func (s *solver) relyOn(sc *scope, h head) {
	if s.satisfiedWithin(sc, h) {
		return
	}
	if outer := s.outside(sc, h); !s.blamed[s.idOf(outer)] {
		s.blamed[s.idOf(outer)] = true
		sc.blame = work.Append(s.meter, sc.blame, outer)
	}
}

// satisfiedWithin reports whether one of the scope's own values satisfies a head.
func (s *solver) satisfiedWithin(sc *scope, h head) bool {
	s.meter.Tick(1 + int(h.length)/8)
	literals := s.literals(h)
	for i := len(literals) - 1; i >= 0 && literals[i].Var() >= sc.from; i-- {
		if s.isTrue[literals[i]] {
			return true
		}
	}
	return false
}

// improveChoice flips variables of an innermost scope so that it satisfies more clauses itself.
func (s *solver) improveChoice(sc *scope) {
	for _, c := range sc.clauses {
		whole := s.whole(c)
		if s.satisfiedWithin(sc, whole) {
			continue
		}
		for _, l := range s.literals(whole)[s.outside(sc, whole).length:] {
			if !s.tried[l.Var()] && s.tryFlip(sc, l) {
				break
			}
		}
	}
	for _, v := range sc.vars {
		s.tried[v] = false
	}
}

// tryFlip makes l true, unless the scope needs its negation for some clause.
func (s *solver) tryFlip(sc *scope, l qbf.Lit) bool {
	s.tried[l.Var()] = true
	s.setTrue(l)
	for _, c := range s.With(l.Not()) {
		if !s.satisfiedWithin(sc, s.whole(c)) {
			s.setTrue(l.Not())
			return false
		}
	}
	return true
}
