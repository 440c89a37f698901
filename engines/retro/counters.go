package retro

import "github.com/qrace/qrace/internal/solver/counters"

func counterTable() counters.Table[*analysis] {
	return counters.Table[*analysis]{
		counters.New("largest-diagram", "the most nodes in one BDD", func(s *analysis) int64 { return int64(s.largest) }),
		counters.New("rounds", "rounds of the game", func(s *analysis) int64 { return int64(len(s.rounds)) }),
	}
}
