package dynqbf

import (
	"cmp"
	"slices"

	"github.com/qrace/qrace/internal/base/option"
	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/internal/solver/diagram"
	"github.com/qrace/qrace/internal/structure/treedec"
	"github.com/qrace/qrace/internal/structure/views"
	"github.com/qrace/qrace/qbf"
)

type order string

const (
	minFill     order = "min-fill"
	minDegree   order = "min-degree"
	cardinality order = "mcs"
	insideOut   order = "inside-out"
)

type layout string

const (
	byDrawnSearch layout = "force"
	byDrawnTree   layout = "tree"
	byRemoval     layout = "removal"
	bySearch      layout = "matrix"
	byNumber      layout = "input"
)

const (
	// endlessPatience keeps a variable for as long as it has a deeper neighbour, so that none is split.
	endlessPatience = 1 << 20
	// orderTicks is about a fifth of a second.
	orderTicks = 20_000_000
	// triesTicks is what each try adds to the time for further ones, so that a large formula gets one.
	triesTicks = 300_000
)

// strategy is the choices that decide how large the sets and the BDDs get.
type strategy struct {
	order    order
	patience int
	layout   layout
	shift    bool
}

// strategies range from narrow trees with many splits to wide ones with none.
func strategies() []strategy {
	return []strategy{
		{minFill, 32, byDrawnSearch, true},
		{minFill, 0, byRemoval, true},
		{minFill, 100, bySearch, true},
		{minFill, 0, byNumber, true},
		{minFill, endlessPatience, byDrawnTree, false},
		{minDegree, 4, byDrawnSearch, true},
		{insideOut, 0, byNumber, false},
	}
}

// chosenStrategies lists the strategy that the options name, and then others.
func chosenStrategies(o option.Values) []strategy {
	first := strategy{order(o.Choice("order")), o.Int("patience"), layout(o.Choice("layout")), true}
	others := slices.DeleteFunc(strategies(), func(other strategy) bool { return other == first })
	return append([]strategy{first}, others...)[:o.Int("walks")]
}

func (how strategy) decompose(meter *work.Meter, form *views.Views, tries int, seed uint64) views.Decomposition {
	request := treedec.Request{Budget: orderTicks, Patience: how.patience, Seed: seed}
	switch how.order {
	case minFill:
		request.Heuristic = treedec.MinFill
	case minDegree:
		request.Heuristic = treedec.MinDegree
	case cardinality, insideOut:
		request.Heuristic, request.InsideOut = treedec.MCS, how.order == insideOut
	}
	return form.Decomposition(meter, views.Attempts{Request: request, Tries: tries, Ticks: triesTicks * int64(tries)})
}

// arrange orders the variables of the diagrams.
func (how strategy) arrange(meter *work.Meter, form *views.Views, tree treedec.Tree) *diagram.Layout {
	f := form.Formula()
	var topDown []qbf.Var
	switch how.layout {
	case byRemoval, byDrawnTree:
		for _, node := range tree {
			meter.Tick(1)
			topDown = work.Append(meter, topDown, node.Removed...)
		}
	case bySearch, byDrawnSearch:
		topDown = form.SearchOrder(meter, false, orderTicks)
	case byNumber:
		topDown = sortedVars(meter, f, func(v qbf.Var) int32 { return f.Number(v.Pos()) })
	}
	defer work.Free(meter, topDown)
	if how.layout == byDrawnTree || how.layout == byDrawnSearch {
		treedec.DrawTogether(meter, len(topDown), topDown, f.Clauses(), orderTicks/4)
	}
	return diagram.NewLayout(meter, f, topDown)
}

// sortedVars lists the variables by their keys, and equals in the formula's order.
func sortedVars(meter *work.Meter, f *qbf.Formula, key func(qbf.Var) int32) []qbf.Var {
	vars := work.Make[qbf.Var](meter, f.NumVars())
	for v := range vars {
		vars[v] = qbf.Var(v)
	}
	slices.SortFunc(vars, func(a, b qbf.Var) int {
		meter.Tick(1)
		return cmp.Or(cmp.Compare(key(a), key(b)), cmp.Compare(a, b))
	})
	return vars
}
