package learning

import (
	"math"

	"github.com/qrace/qrace/internal/base/work"
)

// lists is many growing lists in one pool. A full list moves to the end with twice the room.
type lists[T any] struct {
	spans []span
	pool  []T
}

type span struct{ start, size, room uint32 }

// of returns list i. A push to any list makes the result stale.
func (l *lists[T]) of(i uint32) []T {
	s := l.spans[i]
	return l.pool[s.start : s.start+s.size]
}

func (l *lists[T]) push(meter *work.Meter, i uint32, element T) {
	s := &l.spans[i]
	if s.size == s.room {
		l.move(meter, s, 2*s.room+2)
	}
	l.pool[s.start+s.size] = element
	s.size++
}

func (l *lists[T]) move(meter *work.Meter, s *span, room uint32) {
	start := len(l.pool)
	if uint64(start)+uint64(room) > math.MaxInt32 {
		work.Check(work.ErrMemory)
	}
	l.pool = work.Grow(meter, l.pool, int(room))[:start+int(room)]
	copy(l.pool[start:], l.pool[s.start:s.start+s.size])
	s.start, s.room = uint32(start), room
}

// empty empties every list and packs them, each with a little more room than its size was.
func (l *lists[T]) empty(meter *work.Meter) {
	l.pool = l.pool[:0]
	for i := range l.spans {
		meter.Tick(1)
		s := &l.spans[i]
		room := s.size + s.size/2
		*s = span{}
		l.move(meter, s, room)
	}
}
