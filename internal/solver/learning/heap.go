package learning

import (
	"math/bits"

	"github.com/qrace/qrace/qbf"
)

func (o *order) push(v qbf.Var) {
	o.heap = append(o.heap, v)
	o.rise(v, int32(len(o.heap)-1))
}

// rise puts v at place or above it.
func (o *order) rise(v qbf.Var, place int32) {
	for key := o.keys[v]; place > 0; {
		above := (place - 1) / 2
		parent := o.heap[above]
		if !key.precedes(o.keys[parent]) {
			break
		}
		o.heap[place], o.places[parent] = parent, place
		place = above
	}
	o.heap[place], o.places[v] = v, place
}

// pop sinks the gap to a leaf and lets the last variable rise from there, which is seldom far.
func (o *order) pop() qbf.Var {
	o.meter.Tick(bits.Len(uint(len(o.heap))) / 2)
	first, last := o.heap[0], o.heap[len(o.heap)-1]
	heap := o.heap[:len(o.heap)-1]
	o.heap = heap
	if len(heap) > 0 {
		gap := 0
		for child := 1; child < len(heap); child = 2*gap + 1 {
			if child+1 < len(heap) && o.keys[heap[child+1]].precedes(o.keys[heap[child]]) {
				child++
			}
			heap[gap], o.places[heap[child]] = heap[child], int32(gap)
			gap = child
		}
		o.rise(last, int32(gap))
	}
	o.places[first] = outside
	return first
}
