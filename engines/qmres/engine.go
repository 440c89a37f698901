package qmres

import (
	"github.com/qrace/qrace/ddkernel"
	"github.com/qrace/qrace/engines"
	"github.com/qrace/qrace/internal/buckets"
	"github.com/qrace/qrace/internal/diagram"
	"github.com/qrace/qrace/internal/option"
	"github.com/qrace/qrace/internal/work"
)

// Engine returns the multi-resolution engine.
func Engine() engines.Engine {
	return engines.Engine{
		Name:    "qmres",
		Summary: "variable elimination by multi-resolution on ZDDs of clauses",
		Options: append(buckets.Options(option.Settings{"pick": "resolvents"}),
			option.Bool("reduce", true, "drop a universal from each clause in which it is innermost, ahead of its elimination"),
			option.Bool("strengthen", true, "shorten clauses by self-subsuming resolution"),
		),
		Solve: solve,
	}
}

func solve(task engines.Task) engines.Answer {
	return buckets.Solve(task, func(layout *diagram.Layout, config ddkernel.Config) buckets.Algebra[ddkernel.Family] {
		return &clauseSets{
			zdd: work.Must(ddkernel.NewZDD(config)), layout: layout, meter: task.Meter,
			lits:   work.Make[ddkernel.Lit](task.Meter, 4*task.Formula.NumVars()),
			reduce: task.Options.Bool("reduce"), strengthen: task.Options.Bool("strengthen"),
		}
	})
}
