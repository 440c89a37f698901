package buckets

import (
	"cmp"
	"slices"

	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/internal/structure/treedec"
	"github.com/qrace/qrace/qbf"
)

// orderTicks is about a fifth of a second.
const orderTicks = 20_000_000

// orders computes each order of a formula's variables when it is first needed, and keeps it.
type orders struct {
	meter     *work.Meter
	formula   *qbf.Formula
	schedules map[Order][]qbf.Var
	layouts   map[Layout][]qbf.Var
}

// of lists the variables as they are eliminated, and from the top of the diagrams down.
func (o *orders) of(s Strategy) (schedule, topDown []qbf.Var) {
	if o.schedules == nil {
		o.schedules, o.layouts = map[Order][]qbf.Var{}, map[Layout][]qbf.Var{}
	}
	if o.schedules[s.Order] == nil {
		request := treedec.Request{Heuristic: treedec.MCS, InsideOut: true, Budget: orderTicks}
		if s.Order == MinFill {
			request.Heuristic = treedec.MinFill
		}
		o.schedules[s.Order] = treedec.Order(o.meter, o.formula, request).Vars
	}
	if s.Layout == Elimination {
		return o.schedules[s.Order], o.schedules[s.Order]
	}
	return o.schedules[s.Order], o.layout(s.Layout)
}

func (o *orders) layout(name Layout) []qbf.Var {
	f, order := o.formula, o.layouts[name]
	switch {
	case order != nil:
	case name == Matrix:
		order = treedec.Order(o.meter, f, treedec.Request{Heuristic: treedec.MCS, Budget: orderTicks}).Vars
		slices.Reverse(order)
	case name == Force:
		order = work.Append(o.meter, nil, o.layout(Matrix)...)
		treedec.DrawTogether(o.meter, len(order), order, f.Clauses(), orderTicks/2)
	default:
		order = work.Make[qbf.Var](o.meter, f.NumVars())
		for v := range order {
			order[v] = qbf.Var(v)
		}
		sortByNumber(o.meter, f, order)
		if name == Prefix {
			sortByPrefix(o.meter, f, order, qbf.ForAll)
		}
	}
	o.layouts[name] = order
	return order
}

func sortByNumber(meter *work.Meter, f *qbf.Formula, order []qbf.Var) {
	slices.SortFunc(order, func(a, b qbf.Var) int {
		meter.Tick(1)
		return cmp.Compare(f.Number(a.Pos()), f.Number(b.Pos()))
	})
}

// sortByPrefix makes the [Prefix] layout, and returns the depth of the opponent's last block.
//
// In the encodings of games and plans, that block picks one cell or one step to check. With it on top,
// each choice has a small automaton below it, which reads the moves in the order in which they are made.
func sortByPrefix(meter *work.Meter, f *qbf.Formula, order []qbf.Var, opponent qbf.Quantifier) (last int) {
	for _, v := range order {
		if f.Quantifier(v) == opponent {
			last = max(last, f.Depth(v))
		}
		meter.Tick(2)
	}
	blocks := len(f.Prefix())
	slices.SortStableFunc(order, func(a, b qbf.Var) int {
		meter.Tick(3)
		return cmp.Compare((f.Depth(a)+blocks-last)%blocks, (f.Depth(b)+blocks-last)%blocks)
	})
	return last
}
