package preprocess

import (
	"math"

	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/qbf"
)

// patience is how far the burden may rise above its least before growing is given up.
const patience = 1.2

// keeper holds the most promising formula that the run has passed through.
type keeper struct {
	shot   snapshot
	burden float64
	sealed bool // later formulas cannot give a witness
}

// burden guesses the logarithm of how hard the formula is. The last few universals weigh most,
// since without them a SAT solver finishes the job.
func (s *simplifier) burden() float64 {
	size, universals := s.numLiterals+4*s.numClauses+1, float64(s.countUniversals())
	for range s.occurring {
		size += 16
	}
	return math.Log(float64(size)) + 0.02*universals + 2.5*math.Log1p(universals)
}

// offer keeps the formula if it is the best so far, and reports whether it is close enough to go on from.
func (s *simplifier) offer(best *keeper) bool {
	burden := s.burden()
	if burden < best.burden && s.verdict == qbf.Unknown {
		best.burden = burden
		if !best.sealed {
			best.shot.release(s.meter)
			best.shot = s.takeSnapshot()
		}
	}
	return burden < best.burden+patience
}

// grow takes the steps that may enlarge the formula. It returns the verdict, or the best formula on the way.
func (s *simplifier) grow() snapshot {
	best := keeper{burden: math.Inf(1)}
	s.offer(&best)
	s.eliminateAtLoss(&best)
	ceiling := s.numLiterals + s.expandSize
	s.expandUpTo(ceiling, &best)
	if s.witnessLevel == 1 && !s.halted() {
		s.witnessLevel, best.sealed = noLevel, true
		s.expandUpTo(ceiling, &best)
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

// makeRoom lets elimination triple the formula.
func (s *simplifier) makeRoom() { s.room = 3*s.numLiterals + 10_000 }

// eliminateAtLoss lets eliminations add literals, and then more and more clauses.
func (s *simplifier) eliminateAtLoss(best *keeper) {
	for s.makeRoom(); !s.halted(); s.slack = min(4*max(s.slack, 1), s.mostSlack) {
		s.touchAll()
		s.simplify()
		if !s.offer(best) || s.slack == s.mostSlack {
			return
		}
	}
}

func (s *simplifier) expandUpTo(ceiling int, best *keeper) {
	before := s.steps[expansion]
	for promising := true; promising && s.may(expansion) && s.expandCheapest(ceiling); {
		s.simplify()
		promising = s.offer(best)
	}
	if s.steps[expansion] > before {
		s.checkTrivialTruth()
		s.checkTrivialFalsity()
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
			s.room = max(s.room, 3*s.numLiterals/2)
			s.sweep()
			expanded = true
		}
	}
	return expanded
}
