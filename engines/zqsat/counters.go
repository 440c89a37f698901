package zqsat

import "github.com/qrace/qrace/internal/solver/counters"

func counterTable() counters.Table[*search] {
	return counters.Table[*search]{
		counters.New("splits", "variables that were branched on", func(s *search) int64 { return s.splits }),
		counters.New("calls", "subformulas that were met", func(s *search) int64 { return s.calls }),
		counters.New("memo-hits", "those found in the memo table", func(s *search) int64 { return s.memoHits }),
	}
}
