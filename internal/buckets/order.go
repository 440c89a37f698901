package buckets

import (
	"cmp"
	"slices"

	"github.com/qrace/qrace/engines"
	"github.com/qrace/qrace/internal/treedec"
	"github.com/qrace/qrace/internal/work"
	"github.com/qrace/qrace/qbf"
)

// orderTicks is about half a second.
const orderTicks = 50_000_000

// eliminationOrder lists the variables, innermost block first.
func eliminationOrder(task engines.Task) []qbf.Var {
	request := treedec.Request{Heuristic: treedec.MCS, InsideOut: true, Budget: orderTicks}
	switch task.Options.Choice("order") {
	case "min-fill":
		request.Heuristic = treedec.MinFill
	case "min-degree":
		request.Heuristic = treedec.MinDegree
	}
	return treedec.Order(task.Meter, task.Formula, request).Vars
}

// diagramOrder lists the variables from the top of the diagrams down.
func diagramOrder(task engines.Task, schedule []qbf.Var) []qbf.Var {
	f, meter := task.Formula, task.Meter
	order := work.Append(meter, nil, schedule...)
	switch layout := task.Options.Choice("layout"); layout {
	case "order":
		slices.Reverse(order)
	case "input":
		slices.SortFunc(order, func(a, b qbf.Var) int {
			meter.Tick(1)
			return cmp.Compare(f.Number(a.Pos()), f.Number(b.Pos()))
		})
	default:
		copy(order, treedec.Order(meter, f, treedec.Request{Heuristic: treedec.MCS, Budget: orderTicks}).Vars)
		slices.Reverse(order)
		if layout == "force" {
			drawTogether(meter, f, order)
		}
	}
	if task.Options.Bool("flip") {
		slices.Reverse(order)
	}
	return order
}

// drawTogether shortens the spans of the clauses in an order, by moving each variable to the mean
// of the centres of its clauses, again and again (FORCE, by Aloul, Markov and Sakallah).
func drawTogether(meter *work.Meter, f *qbf.Formula, order []qbf.Var) {
	const maxRounds = 60
	type body struct{ place, pull, clauses float64 }
	bodies := work.Make[body](meter, len(order))
	for round, end := 0, meter.Ticks()+orderTicks/4; round < maxRounds && meter.Ticks() < end; round++ {
		for place, v := range order {
			bodies[v] = body{float64(place), float64(place), 1}
		}
		for clause := range f.Clauses() {
			centre := 0.0
			for _, l := range clause {
				centre += bodies[l.Var()].place / float64(len(clause))
			}
			for _, l := range clause {
				bodies[l.Var()].pull += centre
				bodies[l.Var()].clauses++
			}
			meter.Tick(len(clause) + 1)
		}
		slices.SortFunc(order, func(a, b qbf.Var) int {
			meter.Tick(1)
			return cmp.Compare(bodies[a].pull/bodies[a].clauses, bodies[b].pull/bodies[b].clauses)
		})
	}
	work.Free(meter, bodies)
}
