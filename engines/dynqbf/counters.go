package dynqbf

import "github.com/qrace/qrace/internal/solver/counters"

// tally is what the counters read of one walk.
type tally struct {
	*solver
	width, number int
}

func counterTable() counters.Table[tally] {
	return counters.Table[tally]{
		counters.New("nodes-walked", "nodes of the tree decomposition that were reached", func(s tally) int64 { return int64(s.node + 1) }),
		counters.New("width", "the width of that decomposition", func(s tally) int64 { return int64(s.width) }),
		counters.New("walk", "which decomposition it is, from 1: the winning one, or the furthest", func(s tally) int64 { return int64(s.number) }),
		counters.New("splits", "BDDs that were split on a variable", func(s tally) int64 { return s.statistics.splits }),
		counters.New("subsumed", "members of sets that were dropped", func(s tally) int64 { return s.statistics.subsumed }),
		counters.New("checks", "early evaluations of a subtree", func(s tally) int64 { return s.statistics.checks }),
		counters.New("reorderings", "changes of the variable order", func(s tally) int64 { return s.statistics.reorderings }),
		counters.New("most-members", "the most BDDs in one result", func(s tally) int64 { return s.statistics.members }),
		counters.New("largest-diagram", "the most BDD nodes in one result", func(s tally) int64 { return s.statistics.size }),
	}
}
