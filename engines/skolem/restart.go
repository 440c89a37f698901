package skolem

import (
	"slices"

	"github.com/qrace/qrace/internal/work"
)

// longestKept is the length up to which learnt clauses are never forgotten.
const longestKept = 8

// pace spaces events by growing numbers of conflicts, so that the search still ends.
type pace struct{ gap, next int64 }

func newPace(first int) pace { return pace{int64(first), int64(first)} }

func (p *pace) due(conflicts int64) bool {
	if conflicts < p.next {
		return false
	}
	p.gap += p.gap/5 + 1
	p.next = conflicts + p.gap
	return true
}

func (s *solver) restart() {
	s.backtrack(0)
	if s.forgetting.due(s.conflicts) {
		s.forget()
	}
}

// forget drops the long learnt clauses, but for those that the functions of level 0 were made from.
func (s *solver) forget() {
	for l, list := range s.occurrences {
		s.meter.Tick(1 + len(list))
		s.occurrences[l] = slices.DeleteFunc(list, func(id clauseID) bool {
			c := &s.clauses[id]
			return int(id) >= len(s.ends) && c.open > 0 && c.end-c.start > longestKept
		})
	}
}

// collect moves the functions that are in use to a new graph, once there are many others.
func (s *solver) collect() {
	if !s.functions.cluttered() {
		return
	}
	roots := work.Make[edge](s.meter, len(s.trail))
	for i, v := range s.trail {
		roots[i] = s.variables[v].function
	}
	s.functions.keepOnly(roots)
	for i, v := range s.trail {
		s.variables[v].function = roots[i]
	}
	work.Free(s.meter, roots)
}
