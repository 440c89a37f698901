package partition

import (
	"math/bits"

	"github.com/qrace/qrace/internal/base/work"
)

// lane has a bit for each box of a rack. It is a cache line.
type lane [8]uint64

const rackBoxes = 64 * len(lane{})

// rack holds boxes crosswise: by slot, those that have it.
type rack []lane

// shelf holds the boxes of one ply. When it is full, the oldest rack is emptied.
type shelf struct {
	racks  []rack
	ids    [][rackBoxes]boxID // beside the racks
	stored int
}

func (s *shelf) store(meter *work.Meter, b box, id boxID, slots, mostRacks int) {
	index, place := s.stored/rackBoxes%mostRacks, s.stored%rackBoxes
	if index == len(s.racks) {
		s.racks = work.Append(meter, s.racks, work.Make[lane](meter, slots))
		s.ids = work.Append(meter, s.ids, [rackBoxes]boxID{})
	} else if place == 0 {
		clear(s.racks[index])
	}
	r := s.racks[index]
	for st := range r {
		r[st][place/64] |= b[st/64] >> (st % 64) & 1 << (place % 64)
	}
	s.ids[index][place], s.stored = id, s.stored+1
	meter.Tick(slots / 4)
}

// find looks for a box around a position, and copies it into b.
func (s *shelf) find(meter *work.Meter, position []slot, b box) (_ boxID, found bool) {
	meter.Tick(6 * len(s.racks))
	for i := len(s.racks) - 1; i >= 0; i-- {
		r := s.racks[i]
		if place := r.find(position); place >= 0 {
			clear(b)
			for st := range r {
				b[st/64] |= r[st][place/64] >> (place % 64) & 1 << (st % 64)
			}
			return s.ids[i][place], true
		}
	}
	return 0, false
}

func (r rack) find(position []slot) int {
	const all = ^uint64(0)
	a, b, c, d, e, f, g, h := all, all, all, all, all, all, all, all
	for _, st := range position {
		l := &r[st]
		a, b, c, d, e, f, g, h = a&l[0], b&l[1], c&l[2], d&l[3], e&l[4], f&l[5], g&l[6], h&l[7]
		if a|b|c|d|e|f|g|h == 0 {
			return -1
		}
	}
	found := lane{a, b, c, d, e, f, g, h}
	for w := len(found) - 1; ; w-- {
		if found[w] != 0 {
			return 64*w + bits.Len64(found[w]) - 1
		}
	}
}
