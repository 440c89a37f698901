package sat

import (
	"github.com/qrace/qrace/internal/work"
	"github.com/qrace/qrace/qbf"
)

const (
	scoreDecay = 0.95
	maxScore   = 1e150
	absent     = -1
)

// heap orders the variables by a decaying count of their conflicts (VSIDS). In stable mode it holds
// every unassigned variable. A solver that never gets there never allocates it.
type heap struct {
	scores    []float64
	places    []int32 // in tree, or absent
	tree      []qbf.Var
	increment float64
}

// fill inserts all of the first n variables.
func (h *heap) fill(m *work.Meter, n int) {
	h.tree = work.Grow(m, h.tree, n-len(h.tree))
	for v := range qbf.Var(n) {
		if int(v) == len(h.scores) {
			push(m, &h.scores, 0)
			push(m, &h.places, absent)
		}
		h.insert(v)
		m.Tick(2)
	}
}

func (h *heap) insert(v qbf.Var) {
	if h.places[v] == absent {
		h.tree = append(h.tree, v)
		h.siftUp(v, len(h.tree)-1)
	}
}

func (h *heap) bump(v qbf.Var) {
	h.scores[v] += h.increment
	if h.places[v] != absent {
		h.siftUp(v, int(h.places[v]))
	}
}

func (h *heap) decay() {
	if h.increment /= scoreDecay; h.increment > maxScore {
		for v := range h.scores {
			h.scores[v] /= maxScore
		}
		h.increment /= maxScore
	}
}

func (h *heap) best(values []truth) qbf.Var {
	for values[h.tree[0].Pos()] != unassigned {
		top, last := h.tree[0], h.tree[len(h.tree)-1]
		h.tree = h.tree[:len(h.tree)-1]
		h.places[top] = absent
		h.siftDown(last)
	}
	return h.tree[0]
}

func (h *heap) put(v qbf.Var, place int) { h.tree[place], h.places[v] = v, int32(place) }

func (h *heap) siftUp(v qbf.Var, place int) {
	for score := h.scores[v]; place > 0; place = (place - 1) / 2 {
		parent := h.tree[(place-1)/2]
		if h.scores[parent] >= score {
			break
		}
		h.put(parent, place)
	}
	h.put(v, place)
}

// siftDown places v, starting from the vacant top.
func (h *heap) siftDown(v qbf.Var) {
	place, tree, scores := 0, h.tree, h.scores
	for child := 1; child < len(tree); child = 2*place + 1 {
		if child+1 < len(tree) && scores[tree[child+1]] > scores[tree[child]] {
			child++
		}
		if scores[tree[child]] <= scores[v] {
			break
		}
		h.put(tree[child], place)
		place = child
	}
	h.put(v, place)
}
