package preprocess

import (
	"math"

	"github.com/qrace/qrace/internal/work"
	"github.com/qrace/qrace/qbf"
)

// growthPerUniversal is the growth in size, as a natural logarithm, that losing one universal is worth.
const growthPerUniversal = 0.1

// keeper holds the most promising formula that expansion has passed through.
type keeper struct {
	shot   snapshot
	burden float64
	sealed bool // later formulas cannot give a witness
}

// burden guesses how hard the formula is.
func (s *simplifier) burden() float64 {
	universals := s.countUniversals()
	return math.Log(float64(s.numLiterals+1)) + growthPerUniversal*float64(universals) + math.Log1p(float64(universals))
}

func (s *simplifier) offer(best *keeper) {
	if burden := s.burden(); burden < best.burden && !best.sealed && s.verdict == qbf.Unknown {
		best.shot.release(s.meter)
		best.shot, best.burden = s.takeSnapshot(), burden
	}
}

// expandUniversals expands for as long as there is room, and returns the verdict or the best formula on the way.
func (s *simplifier) expandUniversals() snapshot {
	if !s.may(expansion) {
		return s.takeSnapshot()
	}
	best, ceiling := keeper{burden: math.Inf(1)}, s.numLiterals+s.expandSize
	s.offer(&best)
	s.expandUpTo(ceiling, &best)
	if s.witnessLevel == 1 && !s.halted() {
		s.witnessLevel, best.sealed = noLevel, true
		s.expandUpTo(ceiling, &best)
	}
	if s.steps[expansion] > 0 {
		s.checkTrivialTruth()
		s.checkTrivialFalsity()
	}
	if best.sealed && s.verdict == qbf.False {
		s.verdict = qbf.Unknown
	}
	if s.verdict == qbf.Unknown {
		return best.shot
	}
	best.shot.release(s.meter)
	return s.takeSnapshot()
}

func (s *simplifier) expandUpTo(ceiling int, best *keeper) {
	for s.may(expansion) && s.expandCheapest(ceiling) {
		s.simplify()
		s.offer(best)
	}
}

// expandCheapest expands universals of about the least cost, until pricing them anew is worth its time.
func (s *simplifier) expandCheapest(ceiling int) (expanded bool) {
	ranking := s.rankUniversals()
	defer work.Free(s.meter, ranking)
	stale := s.meter.Ticks() + 8*int64(s.numLiterals)
	for _, c := range ranking {
		if c.cost > 2*max(ranking[0].cost, 50) || s.numLiterals+c.cost > ceiling || s.meter.Ticks() > stale || !s.may(expansion) {
			break
		}
		if s.occurrenceCount(c.u) > 0 {
			s.expand(c.u)
			s.sweep()
			expanded = true
		}
	}
	return expanded
}
