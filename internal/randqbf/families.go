package randqbf

import (
	"math/rand/v2"

	"github.com/qrace/qrace/qbf"
)

// Hard returns a three-block formula that no engine decides in minutes, for tests of limits.
func Hard(rng *rand.Rand) Draft {
	var d Draft
	outer, universal, inner := d.Bind(qbf.Exists, 100), d.Bind(qbf.ForAll, 100), d.Bind(qbf.Exists, 2000)
	pick := func(vars []int32) int32 { return vars[rng.IntN(len(vars))] * int32(1-2*rng.IntN(2)) }
	for range 8400 {
		d.Add(pick(inner), pick(inner), pick(inner))
	}
	for range 600 {
		d.Add(pick(outer), pick(universal), pick(inner), pick(inner))
	}
	return d
}

// Relay returns a formula of 2*rungs+1 blocks that every method decides in polynomial time. Each
// existential must be true if the one before it and the universal between them are. The first is
// true, so forbidding the last makes the formula false.
func Relay(rungs int, verdict qbf.Verdict) Draft {
	var d Draft
	below := d.Bind(qbf.Exists, 1)[0]
	d.Add(below)
	for range rungs {
		u, e := d.Bind(qbf.ForAll, 1)[0], d.Bind(qbf.Exists, 1)[0]
		d.Add(-below, -u, e)
		below = e
	}
	if verdict == qbf.False {
		d.Add(-below)
	}
	return d
}
