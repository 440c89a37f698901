package dynqbf

import (
	"github.com/qrace/qrace/ddkernel"
	"github.com/qrace/qrace/internal/base/work"
)

const (
	// siftEffort is the nodes that a reordering may visit for each node of the table that set it off.
	siftEffort = 1000
	// leastCrowd is the members below which the store is not worth collecting.
	leastCrowd = 1 << 16
)

// tidy collects garbage when it is time, and reorders after a table of a large size.
// It keeps only what waits in the inboxes.
func (s *solver) tidy(size int) {
	reorder := s.siftAt > 0 && size >= s.siftAt
	if !reorder && !s.bdd.Crowded() && len(s.members) < max(leastCrowd, 2*s.liveMembers) {
		return
	}
	roots := s.compact()
	if reorder {
		// The less a reordering saves, the longer the next is put off.
		before := work.Must(s.bdd.Size(roots...))
		work.Check(s.bdd.Sift(min(size, 1<<20)*siftEffort, roots...))
		s.siftAt = max(s.siftAt+s.siftAt/2, 2*(size-before+s.bdd.Nodes()))
		s.statistics.reorderings++
	} else {
		work.Check(s.bdd.Collect(roots...))
	}
	s.comparing = s.memo.begin()
}

// compact moves the sets that are still needed to a new store, and returns the BDDs that are.
func (s *solver) compact() []ddkernel.Func {
	old := s.store
	defer old.free()
	s.store, s.seen.walk = newStore(s.meter), 0
	moved := work.Make[nest](s.meter, len(old.sets))
	defer work.Free(s.meter, moved)
	s.seen.leaves = work.Append(s.meter, s.seen.leaves[:0], s.history.conditions...)
	for _, waiting := range s.inboxes[s.node:] {
		s.meter.Tick(1)
		for _, t := range waiting {
			for i, c := range t.choices {
				t.choices[i].nest = s.move(&old, moved, c.nest)
			}
		}
	}
	s.liveMembers = len(s.members)
	return s.seen.leaves
}

func (s *solver) move(old *store, moved []nest, n nest) nest {
	s.meter.Tick(2)
	if n.isLeaf() {
		s.seen.leaves = work.Append(s.meter, s.seen.leaves, n.function())
		return n
	}
	if moved[n&^setBit] == falsity {
		members := old.membersOf(n)
		for i, member := range members {
			members[i] = s.move(old, moved, member)
		}
		moved[n&^setBit] = s.intern(old.levelOf(n), members)
	}
	return moved[n&^setBit]
}
