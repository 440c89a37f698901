package partition

import "github.com/qrace/qrace/internal/solver/counters"

// tally is what the counters read. Until the automata are found, it has an empty search.
type tally struct {
	*search
	automata int64
}

func counterTable() counters.Table[*tally] {
	return counters.Table[*tally]{
		counters.New("positions", "positions that were searched", func(s *tally) int64 { return s.positions }),
		counters.New("automata", "automata that describe the game", func(s *tally) int64 { return s.automata }),
	}
}
