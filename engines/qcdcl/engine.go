package qcdcl

import (
	"github.com/qrace/qrace/engines"
	"github.com/qrace/qrace/internal/option"
	"github.com/qrace/qrace/internal/search"
	"github.com/qrace/qrace/qbf"
)

// Engine returns the engine.
func Engine() engines.Engine {
	return engines.Engine{
		Name:    "qcdcl",
		Summary: "search that learns clauses and cubes",
		Options: option.Table{
			option.Choice("dependencies", []string{"alternate", "prefix", "learned"},
				"decide in the order of the prefix, by learned dependencies, or each in turn"),
			option.Int("turn", 2000, 1, 1_000_000, "thousands of ticks in the first turn; later ones grow"),
			option.Choice("pure", []string{"alternate", "always", "never"},
				"when a decision on a pure literal ignores the saved phase"),
			option.Bool("rephase", true, "forget the saved phases after each turn"),
			option.Choice("blocking", []string{"ordered", "dynamic", "none"},
				"how blocked clauses shrink initial cubes: along a fixed order, to a fixpoint, or not at all"),
			option.Bool("simplify", true, "apply units, pure literals and blocked clause elimination first"),
			option.Bool("guard", true, "leave the clauses of the outermost block out of cubes"),
			option.Int("restart", 100, 1, 100_000, "learned constraints in the unit of the Luby sequence of restarts"),
			option.Int("reduce", 2000, 1, 1_000_000, "learned constraints before the first reduction"),
			option.Int("decay", 950, 500, 999, "thousandths of its activity that a variable keeps at each derivation"),
		},
		Solve: solve,
	}
}

func solve(task engines.Task) engines.Answer {
	matrix := search.NewMatrix(task.Meter, task.Formula)
	var repair search.Repair
	if task.Options.Bool("simplify") {
		repair = matrix.Simplify(task.Meter)
	}
	if task.Options.Bool("guard") {
		matrix.AddGuard(task.Meter)
	}
	order := newOrder(task.Meter, matrix, float64(task.Options.Int("decay"))/1000, task.Seed)
	solver := search.New(task.Meter, matrix, order)
	schedule := newSchedule(task, solver, order)
	var generaliser *search.Generaliser

	for solver.Verdict() == qbf.Unknown {
		if !solver.Propagate() || schedule.intervene() {
			continue
		}
		if decision, found := order.next(solver); found {
			solver.Decide(decision)
			continue
		}
		if generaliser == nil {
			generaliser = search.NewGeneraliser(task.Meter, matrix, blocking(task.Options))
		}
		solver.LearnFromModel(generaliser)
	}

	values := solver.Winning()
	repair.Apply(values)
	answer := task.Decided(solver.Verdict(), func(v qbf.Var) bool { return values[v] })
	answer.Counters = map[string]int64{
		"simplified clauses": int64(task.Formula.NumClauses() - matrix.NumClauses()),
		"decisions":          solver.Decisions,
		"propagations":       solver.Propagations,
		"learned clauses":    solver.Clauses,
		"learned cubes":      solver.Cubes,
		"learned literals":   solver.Literals,
		"dependencies":       solver.Dependencies,
		"reductions":         solver.Reductions,
		"turns":              schedule.turns,
		"restarts":           schedule.restarts,
	}
	return answer
}

func blocking(options option.Values) search.Blocking {
	switch options.Choice("blocking") {
	case "ordered":
		return search.OrderedBlocking
	case "dynamic":
		return search.DynamicBlocking
	default:
		return search.NoBlocking
	}
}
