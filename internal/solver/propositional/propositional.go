// Package propositional races the SAT core on formulas without universals.
package propositional

import (
	"slices"

	"github.com/qrace/qrace/engines"
	"github.com/qrace/qrace/internal/solver/counters"
	"github.com/qrace/qrace/internal/solver/sat"
	"github.com/qrace/qrace/internal/structure/strategy"
	"github.com/qrace/qrace/qbf"
)

// Name is what the SAT core is called in a race.
const Name = "sat"

// Is reports whether the formula has no universal variable.
func Is(f *qbf.Formula) bool {
	return !slices.ContainsFunc(f.Prefix(), func(b qbf.Block) bool { return b.Quantifier == qbf.ForAll })
}

// Engine runs like an engine, but is not listed as one: it takes only propositional formulas.
func Engine() engines.Engine {
	return engines.Engine{Name: Name, Counters: counterTable().List(), Solve: func(task engines.Task) engines.Answer {
		solver := sat.New(task.Meter, sat.Config{Seed: task.Seed, OneShot: true})
		task.Meter.Show(solver.Progress)
		counterTable().Show(task.Meter, solver)
		for range task.Formula.NumVars() {
			solver.NewVar()
		}
		for clause := range task.Formula.Clauses() {
			solver.AddClause(clause...)
		}
		answer := task.Decided(solver.Solve(), func(v qbf.Var) bool { return solver.Value(v.Pos()) })
		return task.Proved(answer, func() *strategy.Strategy {
			s := strategy.New(task.Meter, task.Formula, task.Winner())
			for v := qbf.Var(0); int(v) < task.Formula.NumVars() && s.Owns(v); v++ {
				s.Fix(v.Lit(solver.Value(v.Pos())))
			}
			return s
		})
	}}
}

func counterTable() counters.Table[*sat.Solver] {
	return counters.Table[*sat.Solver]{
		counters.New("conflicts", "conflicts of the search", func(s *sat.Solver) int64 { return int64(s.Progress().Steps) }),
	}
}
