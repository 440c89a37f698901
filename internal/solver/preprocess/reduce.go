package preprocess

import "github.com/qrace/qrace/qbf"

// reduce is universal reduction. It moves the literals that can go to the end, and returns how many stay.
func (s *simplifier) reduce(lits []qbf.Lit) int {
	existential, universal := noLevel, level(0)
	for _, l := range lits {
		if lv := s.level(l); lv.universal() {
			universal = max(universal, lv)
		} else if existential == noLevel || lv > existential {
			existential = lv
		}
	}
	// A clause without an existential stays whole, since it is the universal player's witness.
	if universal <= existential || !s.funded(reduction) {
		return len(lits)
	}
	s.tick(reduction, len(lits))
	s.steps[reduction]++
	kept := moveToEnd(lits, func(l qbf.Lit) bool { return s.level(l) > existential })
	if s.prove == qbf.False {
		s.log.AddReduction(s.logMeter, lits[:kept], lits[kept:])
	}
	return kept
}
