package qmres

import (
	"github.com/qrace/qrace/ddkernel"
	"github.com/qrace/qrace/engines"
	"github.com/qrace/qrace/internal/base/option"
	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/internal/solver/buckets"
	"github.com/qrace/qrace/internal/solver/diagram"
)

// Engine returns the multi-resolution engine.
func Engine() engines.Engine {
	return engines.Engine{
		Name:    "qmres",
		Summary: "variable elimination by multi-resolution on ZDDs of clauses",
		Options: append(buckets.Options(strategies()[0]),
			option.Bool("reduce", true, "drop a universal from each clause in which it is innermost, ahead of its elimination"),
			option.Bool("strengthen", true, "shorten clauses by self-subsuming resolution"),
		),
		Counters: buckets.Counters(),
		Solve:    solve,
	}
}

func strategies() []buckets.Strategy {
	return []buckets.Strategy{
		{Order: buckets.MCS, Pick: buckets.FewestResolvents, Layout: buckets.Matrix},
		{Order: buckets.MCS, Pick: buckets.InOrder, Layout: buckets.Elimination},
		{Order: buckets.MCS, Pick: buckets.SmallestBucket, Layout: buckets.Force},
	}
}

func solve(task engines.Task) engines.Answer {
	newAlgebra := func(meter *work.Meter, layout *diagram.Layout, config ddkernel.Config) buckets.Algebra[ddkernel.Family] {
		return &clauseSets{
			zdd: work.Must(ddkernel.NewZDD(config)), layout: layout, meter: meter,
			lits:   work.Make[ddkernel.Lit](meter, 4*config.Vars),
			reduce: task.Options.Bool("reduce"), strengthen: task.Options.Bool("strengthen"),
		}
	}
	return buckets.Solve(task, buckets.Method[ddkernel.Family]{Strategies: strategies(), NewAlgebra: newAlgebra})
}
