package dynqbf

import (
	"slices"

	"github.com/qrace/qrace/ddkernel"
	"github.com/qrace/qrace/internal/base/work"
)

// level is the index of a block in the prefix.
type level = int32

// leafLevel lies below every block.
const leafLevel level = 1<<31 - 1

// nest is a nested set of formulas: a BDD, or a set of two or more nests from which the player of its
// level picks one. A set's members lie at deeper levels. Sets of one member are left out, so a long
// prefix costs nothing. Equal nests of one store have equal handles.
type nest uint32

const (
	setBit nest = 1 << 31

	falsity = nest(ddkernel.False)
	truth   = nest(ddkernel.True)
)

func (n nest) isLeaf() bool { return n&setBit == 0 }

func (n nest) function() ddkernel.Func { return ddkernel.Func(n) }

type set struct {
	level      level
	start, end uint32 // in members
	mark       uint32 // for the walk in progress
}

// store holds the sets. Their members are sorted.
type store struct {
	meter   *work.Meter
	sets    []set
	members []nest
	slots   []nest // open addressing, at most half full; falsity is a free slot
}

func newStore(meter *work.Meter) store { return store{meter: meter, slots: work.Make[nest](meter, 64)} }

func (s *store) free() {
	work.Free(s.meter, s.sets)
	work.Free(s.meter, s.members)
	work.Free(s.meter, s.slots)
}

func (s *store) set(n nest) *set { return &s.sets[n&^setBit] }

func (s *store) levelOf(n nest) level {
	if n.isLeaf() {
		return leafLevel
	}
	return s.set(n).level
}

func (s *store) membersOf(n nest) []nest { return s.members[s.set(n).start:s.set(n).end] }

// choices returns what the player of a level can pick from n, which must not start above that level.
func (s *store) choices(n nest, at level, alone *[1]nest) []nest {
	if s.levelOf(n) == at {
		return s.membersOf(n)
	}
	alone[0] = n
	return alone[:]
}

// intern returns the set of some distinct members, which it sorts.
func (s *store) intern(at level, members []nest) nest {
	if len(members) == 1 {
		return members[0]
	}
	slices.Sort(members)
	slot := s.slot(at, members)
	if *slot != falsity {
		return *slot
	}
	if len(s.members)+len(members) >= int(setBit) {
		work.Check(work.ErrMemory)
	}
	n, start := nest(len(s.sets))|setBit, uint32(len(s.members))
	s.members = work.Append(s.meter, s.members, members...)
	s.sets = work.Append(s.meter, s.sets, set{level: at, start: start, end: uint32(len(s.members))})
	*slot = n
	if 2*len(s.sets) > len(s.slots) {
		s.growSlots()
	}
	return n
}

func (s *store) slot(at level, members []nest) *nest {
	s.meter.Tick(2 + len(members))
	h := uint64(at)
	for _, m := range members {
		h = mix(h, uint64(m))
	}
	for i := int(h >> 33); ; i++ {
		slot := &s.slots[i&(len(s.slots)-1)]
		if *slot == falsity || s.levelOf(*slot) == at && slices.Equal(s.membersOf(*slot), members) {
			return slot
		}
	}
}

func (s *store) growSlots() {
	old := s.slots
	s.slots = work.Make[nest](s.meter, 2*len(old))
	for _, n := range old {
		if n != falsity {
			*s.slot(s.levelOf(n), s.membersOf(n)) = n
		}
	}
	work.Free(s.meter, old)
}

func mix(h, word uint64) uint64 { return (h ^ h>>29 + word) * 0x9e3779b97f4a7c15 }
