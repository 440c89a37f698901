package features

import (
	"time"

	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/internal/structure/treedec"
	"github.com/qrace/qrace/internal/structure/views"
)

// Method names what gave a width.
type Method string

// The methods.
const (
	MinFill   Method = "min-fill"
	MinDegree Method = "min-degree"
	MCS       Method = "mcs"     // maximum cardinality search
	Partial   Method = "partial" // a heuristic ran out of time, and rare variables went first in the rest
	Trivial   Method = "trivial" // one less than the number of variables: there was no time for an order
)

const (
	// tick is twice the nominal one: on a large graph most steps miss the cache.
	tick = 20 * time.Nanosecond
	// passTime is the least that an order takes for each literal and variable, heuristic aside.
	passTime = 25 * time.Nanosecond
	// A heuristic gets at most these ticks, so that a small formula is quick on any budget.
	baseTicks, ticksPerLiteral = 100_000, 500
)

// measureWidths tries orders from the cheapest to the best, and keeps the least widths.
func (x *Features) measureWidths(clock *stopwatch, form *views.Views) {
	x.Treewidth, x.TreewidthMethod = max(x.Variables-1, 0), Trivial
	x.InsideOutWidth, x.InsideOutMethod = x.Treewidth, Trivial
	requests := []treedec.Request{
		{Heuristic: treedec.MCS, InsideOut: true},
		{Heuristic: treedec.MinDegree},
		{Heuristic: treedec.MinDegree, InsideOut: true},
		{Heuristic: treedec.MinFill},
		{Heuristic: treedec.MinFill, InsideOut: true},
	}
	passes := time.Duration(x.Literals+4*x.Variables) * passTime
	for _, request := range requests {
		spare := clock.left() - passes
		if spare <= 0 {
			return
		}
		if x.Blocks <= 1 && !request.InsideOut {
			continue
		}
		share := spare / 3
		if x.InsideOutMethod == Trivial {
			share = spare / 8 // a rough order in time is worth more than a good one too late
		}
		request.Budget = min(int64(share/tick), baseTicks+ticksPerLiteral*int64(x.Literals))
		clock.attempt(func(meter *work.Meter) { x.record(request, form.Order(meter, request)) })
	}
}

func (x *Features) record(request treedec.Request, order treedec.Ordering) {
	method := Partial
	if order.Exact {
		method = [...]Method{treedec.MinFill: MinFill, treedec.MinDegree: MinDegree, treedec.MCS: MCS}[request.Heuristic]
	}
	improves := func(width int) bool { return order.Width < width || order.Width == width && order.Exact }
	if improves(x.Treewidth) {
		x.Treewidth, x.TreewidthMethod = order.Width, method
	}
	if request.InsideOut && improves(x.InsideOutWidth) {
		x.InsideOutWidth, x.InsideOutMethod = order.Width, method
	}
}
