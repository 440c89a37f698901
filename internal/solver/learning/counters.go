package learning

import (
	"github.com/qrace/qrace/engines"
	"github.com/qrace/qrace/internal/solver/counters"
)

// DriverCounters lists those that a [Driver] reports.
func DriverCounters() []engines.Counter { return counterTable().List() }

func counterTable() counters.Table[*Driver] {
	return counters.Table[*Driver]{
		counters.New("learned clauses", "clauses learnt from conflicts", func(s *Driver) int64 { return s.Clauses }),
		counters.New("learned cubes", "cubes learnt from solutions", func(s *Driver) int64 { return s.Cubes }),
		counters.New("learned literals", "the literals of both", func(s *Driver) int64 { return s.Literals }),
		counters.New("decisions", "literals that were decided", func(s *Driver) int64 { return s.Decisions }),
		counters.New("propagations", "literals that were propagated", func(s *Driver) int64 { return s.Propagations }),
		counters.New("dependencies", "dependencies that were learnt", func(s *Driver) int64 { return s.Dependencies }),
		counters.New("reductions", "times that learnt constraints were deleted", func(s *Driver) int64 { return s.Reductions }),
		counters.New("restarts", "restarts of the search", func(s *Driver) int64 { return s.schedule.restarts }),
		counters.New("turns", "changes of the way to search", func(s *Driver) int64 { return s.schedule.turns }),
		counters.New("simplified clauses", "clauses that were removed before the search", func(s *Driver) int64 { return int64(s.matrix.formula.NumClauses() - s.matrix.NumClauses()) }),
	}
}
