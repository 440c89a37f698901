package sat

import "github.com/qrace/qrace/qbf"

// propagate assigns what the trail implies, and returns a falsified clause or noClause.
func (s *Solver) propagate() clauseRef {
	for s.propagated < len(s.trail) {
		falsified := s.trail[s.propagated].Not()
		s.propagated++
		if s.watches.lists[falsified].size == 0 {
			continue
		}
		if conflict := s.visitWatches(falsified); conflict != noClause {
			return conflict
		}
	}
	return noClause
}

// visitWatches finds each clause that watches falsified another watch, or else assigns its last literal.
func (s *Solver) visitWatches(falsified qbf.Lit) clauseRef {
	list := &s.watches.lists[falsified]
	watches := s.watches.pool[list.start : list.start+list.size]
	values := s.values
	conflict, kept, ticks := noClause, 0, 2+len(watches)/4
	for next := 0; next < len(watches); {
		w := watches[next]
		next++
		watches[kept] = w
		kept++
		if values[w.blocker] == isTrue {
			continue
		}
		other := w.blocker
		if !w.binary() {
			ticks += 2
			clause := s.arena[w.clause():]
			lits := clause[headerWords : headerWords+int(clause[sizeWord])]
			other = lits[0] ^ lits[1] ^ falsified
			if values[other] == isTrue {
				watches[kept-1].blocker = other
				continue
			}
			// Resuming where the last search ended keeps a long clause linear along a branch.
			from := int(clause[searchWord])
			at := from
			for at < len(lits) && values[lits[at]] == isFalse {
				at++
			}
			ticks += (at - from) >> 3
			if at == len(lits) {
				for at = 2; at < from && values[lits[at]] == isFalse; {
					at++
				}
				ticks += at >> 3
				if at == from {
					at = 0
				}
			}
			if at != 0 {
				clause[searchWord] = qbf.Lit(at)
				found := lits[at]
				if values[found] == isTrue {
					watches[kept-1].blocker = found
					continue
				}
				lits[0], lits[1], lits[at] = other, found, falsified
				kept--
				target := &s.watches.lists[found]
				if target.size == target.room {
					s.watches.enlarge(s.meter, target)
					watches = s.watches.pool[list.start : list.start+list.size] // the pool may have moved
				}
				s.watches.pool[target.start+target.size] = watch{other, w.tagged}
				target.size++
				continue
			}
		}
		if values[other] == isFalse {
			conflict = w.clause()
			kept += copy(watches[kept:], watches[next:])
			break
		}
		s.assign(other, w.clause())
	}
	list.size = uint32(kept)
	s.tick(ticks)
	return conflict
}
