package unfold

import "github.com/qrace/qrace/internal/solver/counters"

func counterTable() counters.Table[*search] {
	return counters.Table[*search]{
		counters.New("nodes", "nodes of the search tree", func(s *search) int64 { return s.nodes }),
		counters.New("valuations", "values of inner universals that were tried by propagation", func(s *search) int64 { return s.valuations }),
		counters.New("unfolded-literals", "literals that this implied", func(s *search) int64 { return s.unfolded }),
		counters.New("failed-literals", "literals whose propagation failed", func(s *search) int64 { return s.failed }),
		counters.New("components", "independent parts that were solved apart", func(s *search) int64 { return s.components }),
		counters.New("memo-hits", "subformulas found in the memo table", func(s *search) int64 { return s.memoHits }),
		counters.New("backjumps", "second branches that were skipped", func(s *search) int64 { return s.backjumps }),
	}
}
