package circuit

import "github.com/qrace/qrace/internal/solver/counters"

func counterTable() counters.Table[*solver] {
	return counters.Table[*solver]{
		counters.New("refinements", "constraints learnt from lost plays", func(s *solver) int64 { return s.refinements }),
		counters.New("moves", "moves that were tried", func(s *solver) int64 { return s.moves }),
		counters.New("levels", "levels of the prefix, once it is compacted", func(s *solver) int64 { return int64(s.last) }),
	}
}
