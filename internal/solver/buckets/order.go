package buckets

import (
	"cmp"
	"slices"

	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/internal/structure/treedec"
	"github.com/qrace/qrace/internal/structure/views"
	"github.com/qrace/qrace/qbf"
)

// orderTicks is about a fifth of a second.
const orderTicks = 20_000_000

// orders lists the variables as a strategy eliminates them, and from the top of its diagrams down.
func (s Strategy) orders(meter *work.Meter, form *views.Views) (schedule, topDown []qbf.Var) {
	request := treedec.Request{Heuristic: treedec.MCS, InsideOut: true, Budget: orderTicks}
	if s.Order == MinFill {
		request.Heuristic = treedec.MinFill
	}
	schedule = form.Order(meter, request).Vars
	switch s.Layout {
	case Elimination:
		return schedule, schedule
	case Matrix:
		return schedule, form.SearchOrder(meter, false, orderTicks)
	case Force:
		return schedule, form.DrawnOrder(meter, orderTicks)
	}
	f := form.Formula()
	topDown = work.Make[qbf.Var](meter, f.NumVars())
	for v := range topDown {
		topDown[v] = qbf.Var(v)
	}
	sortByNumber(meter, f, topDown)
	if s.Layout == Prefix {
		sortByPrefix(meter, f, topDown, qbf.ForAll)
	}
	return schedule, topDown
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
