package sat

import (
	"math"

	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/qbf"
)

const noVar qbf.Var = math.MaxUint32

// middleStamp parts the stamps of new variables, which count down, from those of bumped ones.
const middleStamp = 1 << 31

type link struct {
	ahead, behind qbf.Var
	stamp         uint32 // grows towards the front
}

// queue orders the variables by their latest conflict (VMTF).
type queue struct {
	links       []link
	front, back qbf.Var
	cursor      qbf.Var // every variable ahead of it is assigned
	stamp       uint32  // the highest in use
}

func newQueue() queue { return queue{front: noVar, back: noVar, stamp: middleStamp} }

// add puts v at the back: callers make a gate's inputs before the gate, and those are best decided first.
func (q *queue) add(m *work.Meter, v qbf.Var) {
	push(m, &q.links, link{ahead: q.back, behind: noVar, stamp: middleStamp - uint32(v)})
	if q.back == noVar {
		q.front = v
	} else {
		q.links[q.back].behind = v
	}
	q.back = v
}

// moveToFront bumps an assigned variable.
func (q *queue) moveToFront(v qbf.Var) {
	if q.front == v {
		return
	}
	if q.stamp == math.MaxUint32 {
		q.restamp()
	}
	old := q.links[v]
	q.links[old.ahead].behind = old.behind
	if old.behind == noVar {
		q.back = old.ahead
	} else {
		q.links[old.behind].ahead = old.ahead
	}
	q.stamp++
	q.links[v] = link{ahead: noVar, behind: q.front, stamp: q.stamp}
	q.links[q.front].ahead = v
	q.front = v
}

func (q *queue) restamp() {
	q.stamp = middleStamp
	for v, stamp := q.front, q.stamp; v != noVar; v, stamp = q.links[v].behind, stamp-1 {
		q.links[v].stamp = stamp
	}
}

// revisit moves the cursor forward to cover literals that have lost their values.
func (q *queue) revisit(undone []qbf.Lit) {
	for _, l := range undone {
		if q.links[l.Var()].stamp > q.links[q.cursor].stamp {
			q.cursor = l.Var()
		}
	}
}

func (q *queue) best(values []truth) qbf.Var {
	v := q.cursor
	for values[v.Pos()] != unassigned {
		v = q.links[v].behind
	}
	q.cursor = v
	return v
}
