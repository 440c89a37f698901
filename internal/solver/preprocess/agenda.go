package preprocess

import (
	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/qbf"
)

type agendaItem struct {
	cost uint32
	v    qbf.Var
}

func (a agendaItem) before(b agendaItem) bool {
	return a.cost < b.cost || a.cost == b.cost && a.v > b.v
}

// agenda is a heap of variables, cheapest first.
type agenda struct {
	items  []agendaItem
	places []uint32 // by variable: 1 + its place in items, or 0
}

// put adds a variable or changes its cost.
func (a *agenda) put(meter *work.Meter, item agendaItem) {
	if a.places[item.v] == 0 {
		a.items = work.Append(meter, a.items, item)
		a.places[item.v] = uint32(len(a.items))
	}
	a.sift(int(a.places[item.v]-1), item)
}

func (a *agenda) pop() qbf.Var {
	top, last := a.items[0].v, a.items[len(a.items)-1]
	a.items = a.items[:len(a.items)-1]
	if len(a.items) > 0 {
		a.sift(0, last)
	}
	a.places[top] = 0
	return top
}

// sift moves the hole at place to where item belongs, and fills it.
func (a *agenda) sift(place int, item agendaItem) {
	for place > 0 && item.before(a.items[(place-1)/2]) {
		a.set(place, a.items[(place-1)/2])
		place = (place - 1) / 2
	}
	for child := 2*place + 1; child < len(a.items); child = 2*place + 1 {
		if child+1 < len(a.items) && a.items[child+1].before(a.items[child]) {
			child++
		}
		if !a.items[child].before(item) {
			break
		}
		a.set(place, a.items[child])
		place = child
	}
	a.set(place, item)
}

func (a *agenda) set(place int, item agendaItem) {
	a.items[place] = item
	a.places[item.v] = uint32(place + 1)
}
