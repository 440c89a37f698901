package aig

import "github.com/qrace/qrace/internal/solver/counters"

func counterTable() counters.Table[*solver] {
	return counters.Table[*solver]{
		counters.New("eliminations", "variables that were quantified away", func(s *solver) int64 { return s.counters.eliminations }),
		counters.New("largest-graph", "the most nodes at once", func(s *solver) int64 { return s.counters.largest }),
		counters.New("sweeps", "searches for equivalent nodes", func(s *solver) int64 { return s.counters.sweeps }),
		counters.New("merges", "nodes that they merged", func(s *solver) int64 { return s.counters.merges }),
		counters.New("switches", "attempts to finish on BDDs", func(s *solver) int64 { return int64(s.switches) }),
	}
}
