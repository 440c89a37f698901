package buckets

import (
	"github.com/qrace/qrace/engines"
	"github.com/qrace/qrace/internal/solver/counters"
)

type statistics struct{ eliminations, units, pures, largest, moves int64 }

// Counters lists those that [TakeTurns] reports. All but the restarts are the latest run's.
func Counters() []engines.Counter { return append(runCounters().List(), restartCounters().List()...) }

func runCounters() counters.Table[*statistics] {
	return counters.Table[*statistics]{
		counters.New("eliminations", "variables that were quantified away", func(s *statistics) int64 { return s.eliminations }),
		counters.New("largest-diagram", "the most nodes in one diagram", func(s *statistics) int64 { return s.largest }),
		counters.New("units", "unit literals that were assigned", func(s *statistics) int64 { return s.units }),
		counters.New("pure-literals", "pure literals that were assigned", func(s *statistics) int64 { return s.pures }),
		counters.New("moves", "moves that were tried, if the outer blocks are played out", func(s *statistics) int64 { return s.moves }),
	}
}

func restartCounters() counters.Table[*int64] {
	return counters.Table[*int64]{
		counters.New("restarts", "runs that were given up for another strategy", func(s *int64) int64 { return *s }),
	}
}
