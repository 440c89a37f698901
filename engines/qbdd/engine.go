package qbdd

import (
	"github.com/qrace/qrace/ddkernel"
	"github.com/qrace/qrace/engines"
	"github.com/qrace/qrace/internal/buckets"
	"github.com/qrace/qrace/internal/diagram"
	"github.com/qrace/qrace/internal/option"
	"github.com/qrace/qrace/internal/work"
)

// Engine returns the BDD engine.
func Engine() engines.Engine {
	return engines.Engine{
		Name:    "qbdd",
		Summary: "bucket elimination on BDDs",
		Options: append(buckets.Options(option.Settings{"pick": "size"}),
			option.Bool("early", true, "quantify all the variables that only one bucket holds in one pass"),
			option.Int("sift", 4000, 0, 1<<30, "reorder once a diagram has this many nodes, and whenever it has doubled; 0 for never"),
		),
		Solve: solve,
	}
}

func solve(task engines.Task) engines.Answer {
	var algebra *functions
	answer := buckets.Solve(task, func(_ *diagram.Layout, config ddkernel.Config) buckets.Algebra[ddkernel.Func] {
		algebra = &functions{
			bdd:   work.Must(ddkernel.NewBDD(config)),
			vars:  work.Make[ddkernel.Var](task.Meter, task.Formula.NumVars()),
			early: task.Options.Bool("early"), siftAt: task.Options.Int("sift"),
		}
		return algebra
	})
	answer.Counters["reorderings"] = algebra.reorderings
	return answer
}
