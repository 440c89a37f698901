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
		Options: append(buckets.Options(strategies()[0]),
			option.Bool("early", true, "quantify all the variables that only one bucket holds in one pass"),
			option.Int("sift", 4000, 0, 1<<30, "the size of diagram that sets off the first reordering; 0 for never"),
		),
		Solve: solve,
	}
}

func strategies() []buckets.Strategy {
	return []buckets.Strategy{
		{Order: buckets.MCS, Pick: buckets.SmallestBucket, Layout: buckets.Force},
		{Order: buckets.MCS, Pick: buckets.SmallestBucket, Layout: buckets.Matrix},
		{Order: buckets.MinFill, Pick: buckets.InOrder, Layout: buckets.Force},
		{Order: buckets.MCS, Pick: buckets.SmallestBucket, Layout: buckets.Input},
	}
}

func solve(task engines.Task) engines.Answer {
	var reorderings int64
	newAlgebra := func(meter *work.Meter, _ *diagram.Layout, config ddkernel.Config) buckets.Algebra[ddkernel.Func] {
		return &functions{
			bdd:   work.Must(ddkernel.NewBDD(config)),
			vars:  work.Make[ddkernel.Var](meter, config.Vars),
			early: task.Options.Bool("early"), siftAt: task.Options.Int("sift"), reorderings: &reorderings,
		}
	}
	answer := buckets.Solve(task, buckets.Method[ddkernel.Func]{Strategies: strategies(), NewAlgebra: newAlgebra})
	answer.Counters["reorderings"] = reorderings
	return answer
}
