package preprocess

import "github.com/qrace/qrace/internal/base/work"

type span struct{ start, size, room uint32 }

// lists is many growing lists of clauses in one pool. A list that outgrows its room moves and leaves
// its old place as it was, so pushing does not disturb a loop over the list.
type lists struct {
	spans []span
	pool  []clauseID
}

func (ls *lists) get(i uint32) []clauseID {
	sp := ls.spans[i]
	return ls.pool[sp.start : sp.start+sp.size]
}

func (ls *lists) push(meter *work.Meter, i uint32, id clauseID) {
	sp := &ls.spans[i]
	if sp.size == sp.room {
		old := ls.get(i)
		ls.place(meter, i, 2*sp.size+2)
		sp.size = uint32(copy(ls.pool[sp.start:], old))
	}
	ls.pool[sp.start+sp.size] = id
	sp.size++
}

// place gives list i a new, empty place.
func (ls *lists) place(meter *work.Meter, i, room uint32) {
	start := len(ls.pool)
	ls.pool = work.Grow(meter, ls.pool, int(room))[:start+int(room)]
	ls.spans[i] = span{start: uint32(start), room: room}
}

func (ls *lists) reset() {
	clear(ls.spans)
	ls.pool = ls.pool[:0]
}
