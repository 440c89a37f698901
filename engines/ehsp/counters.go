package ehsp

import (
	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/internal/solver/counters"
)

// tally is what the counters read.
type tally struct {
	saturation work.Counts
	prober     *prober
	guide      *guide
}

func counterTable() counters.Table[tally] {
	return counters.Table[tally]{
		counters.New("hyper-binary steps", "resolvents and units that were added before the search", func(s tally) int64 { return s.saturation["hyper-binary"] + s.saturation["failed"] }),
		counters.New("replaced variables", "variables that equality reduction removed", func(s tally) int64 { return s.saturation["equivalences"] }),
		counters.New("failed literals", "literals whose probes failed", func(s tally) int64 { return s.prober.failures }),
		counters.New("equivalences in search", "equivalences that probes found", func(s tally) int64 { return s.prober.equivalences }),
		counters.New("surveys", "survey propagations that gave a bias", func(s tally) int64 { return s.guide.outcomes[informative] }),
		counters.New("trivial surveys", "those that gave none", func(s tally) int64 { return s.guide.outcomes[trivial] }),
		counters.New("unconverged surveys", "those that did not converge", func(s tally) int64 { return s.guide.outcomes[unconverged] }),
	}
}
