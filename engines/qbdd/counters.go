package qbdd

import "github.com/qrace/qrace/internal/solver/counters"

func counterTable() counters.Table[*managers] {
	return counters.Table[*managers]{
		counters.New("reorderings", "changes of the variable order, in the runs that have ended", func(s *managers) int64 { return s.reorderings }),
	}
}
