package treedec

import (
	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/qbf"
)

type entry struct {
	key int64
	v   qbf.Var
}

func (e entry) before(other entry) bool {
	return e.key < other.key || e.key == other.key && e.v < other.v
}

// queue is a binary heap of variables: the least key first, and among equals the least variable.
type queue struct {
	meter *work.Meter
	heap  []entry
	index []uint32 // in heap, or none
}

func newQueue(meter *work.Meter, vars int) *queue {
	return &queue{meter: meter, heap: work.Make[entry](meter, vars)[:0], index: makeNone(meter, vars)}
}

func (q *queue) free() {
	work.Free(q.meter, q.heap)
	work.Free(q.meter, q.index)
}

func (q *queue) empty() bool { return len(q.heap) == 0 }

func (q *queue) holds(v qbf.Var) bool { return q.index[v] != none }

func (q *queue) key(v qbf.Var) int64 { return q.heap[q.index[v]].key }

func (q *queue) push(v qbf.Var, key int64) {
	q.heap = append(q.heap, entry{})
	q.settle(len(q.heap)-1, entry{key, v})
}

// update changes the key of a variable that the queue holds.
func (q *queue) update(v qbf.Var, key int64) { q.settle(int(q.index[v]), entry{key, v}) }

func (q *queue) pop() qbf.Var {
	v, last := q.heap[0].v, q.heap[len(q.heap)-1]
	q.heap = q.heap[:len(q.heap)-1]
	if !q.empty() {
		q.settle(0, last)
	}
	q.index[v] = none
	return v
}

// settle moves the hole at i up or down to where e belongs, and puts e there.
func (q *queue) settle(i int, e entry) {
	steps := 1
	for ; i > 0 && e.before(q.heap[(i-1)/2]); i = (i - 1) / 2 {
		q.put(i, q.heap[(i-1)/2])
		steps++
	}
	for child := 2*i + 1; child < len(q.heap); i, child = child, 2*child+1 {
		if child+1 < len(q.heap) && q.heap[child+1].before(q.heap[child]) {
			child++
		}
		if !q.heap[child].before(e) {
			break
		}
		q.put(i, q.heap[child])
		steps++
	}
	q.put(i, e)
	q.meter.Tick(steps)
}

func (q *queue) put(i int, e entry) { q.heap[i], q.index[e.v] = e, uint32(i) }
