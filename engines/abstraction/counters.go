package abstraction

import "github.com/qrace/qrace/internal/solver/counters"

func counterTable() counters.Table[*solver] {
	return counters.Table[*solver]{
		counters.New("sat_calls", "calls of the SAT solver of any scope", func(s *solver) int64 { return s.satCalls }),
		counters.New("expansions", "copies made by expansion refinement", func(s *solver) int64 { return s.copies }),
	}
}
