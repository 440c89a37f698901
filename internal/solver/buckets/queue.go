package buckets

import (
	"github.com/qrace/qrace/ddkernel"
	"github.com/qrace/qrace/internal/base/work"
)

// candidate is a variable that is ready to be eliminated.
type candidate struct {
	cost float64
	rank uint32
	v    ddkernel.Var
}

func (c candidate) before(other candidate) bool {
	return c.cost < other.cost || c.cost == other.cost && c.rank < other.rank
}

// Queue is a binary heap of variables, the cheapest first.
type Queue struct {
	heap   []candidate // rooted at 1
	places []uint32    // by variable; 0 if absent
}

// NewQueue returns an empty queue for the variables below vars.
func NewQueue(meter *work.Meter, vars int) Queue {
	return Queue{work.Make[candidate](meter, vars+1)[:1], work.Make[uint32](meter, vars)}
}

// Empty reports whether no variable is queued.
func (q *Queue) Empty() bool { return len(q.heap) == 1 }

// First returns the cheapest variable.
func (q *Queue) First() ddkernel.Var { return q.heap[1].v }

// Put inserts or updates a variable. The lower rank wins a tie.
func (q *Queue) Put(v ddkernel.Var, cost float64, rank uint32) {
	c, at := candidate{cost, rank, v}, int(q.places[v])
	if at == 0 {
		at, q.heap = len(q.heap), append(q.heap, c)
	}
	q.settle(c, at)
}

// Drop removes a variable, if it is queued.
func (q *Queue) Drop(v ddkernel.Var) {
	at, end := int(q.places[v]), len(q.heap)-1
	if at == 0 {
		return
	}
	last := q.heap[end]
	q.heap, q.places[v] = q.heap[:end], 0
	if at != end {
		q.settle(last, at)
	}
}

// settle puts c where it belongs, starting from a free place.
func (q *Queue) settle(c candidate, at int) {
	for ; at > 1 && c.before(q.heap[at/2]); at /= 2 {
		q.set(at, q.heap[at/2])
	}
	for child := 2 * at; child < len(q.heap); at, child = child, 2*child {
		if child+1 < len(q.heap) && q.heap[child+1].before(q.heap[child]) {
			child++
		}
		if !q.heap[child].before(c) {
			break
		}
		q.set(at, q.heap[child])
	}
	q.set(at, c)
}

func (q *Queue) set(at int, c candidate) { q.heap[at], q.places[c.v] = c, uint32(at) }
