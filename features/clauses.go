package features

import (
	"math/bits"

	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/qbf"
)

// runLength is how many neighbouring clauses are read together, for the cache's sake.
const runLength = 256

// tally counts over the clauses read so far.
type tally struct {
	clauses, horn, withUniversal  int
	literals, positive, universal int
	ofLength                      [4]int
	longest                       int
}

func (x *Features) measureClauses(clock *stopwatch, f *qbf.Formula) {
	var t tally
	clock.attempt(func(meter *work.Meter) {
		// In bit-reversed order, the runs read by any moment are spread evenly over the formula.
		width := bits.Len(uint(f.NumClauses() / runLength))
		for i := range uint32(1) << width {
			first := int(bits.Reverse32(i)>>(32-width)) * runLength
			for c := first; c < min(first+runLength, f.NumClauses()); c++ {
				t.add(meter, f, f.Clause(c))
			}
		}
	})
	x.SampledClauses, x.MaxClauseLength = t.clauses, t.longest
	x.UnitRatio = ratio(t.ofLength[1], t.clauses)
	x.BinaryRatio = ratio(t.ofLength[2], t.clauses)
	x.TernaryRatio = ratio(t.ofLength[3], t.clauses)
	x.HornRatio = ratio(t.horn, t.clauses)
	x.UniversalClauseRatio = ratio(t.withUniversal, t.clauses)
	x.PositiveLiteralRatio = ratio(t.positive, t.literals)
	x.UniversalLiteralRatio = ratio(t.universal, t.literals)
}

// add counts a clause whole or, if the meter ends the step, not at all.
func (t *tally) add(meter *work.Meter, f *qbf.Formula, clause []qbf.Lit) {
	meter.Tick(1)
	positive, universal := 0, 0
	for _, l := range clause {
		meter.Tick(1)
		if l.Positive() {
			positive++
		}
		if f.Quantifier(l.Var()) == qbf.ForAll {
			universal++
		}
	}
	t.clauses++
	t.literals += len(clause)
	t.positive += positive
	t.universal += universal
	t.withUniversal += min(universal, 1)
	t.longest = max(t.longest, len(clause))
	if positive <= 1 {
		t.horn++
	}
	if len(clause) < len(t.ofLength) {
		t.ofLength[len(clause)]++
	}
}
