package qmres

import (
	"testing"

	"github.com/qrace/qrace/engines"
	"github.com/qrace/qrace/internal/base/option"
	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/internal/testkit/conformance"
	"github.com/qrace/qrace/internal/testkit/randqbf"
	"github.com/qrace/qrace/qbf"
)

func run(d randqbf.Draft, settings option.Settings) (engines.Answer, error) {
	task := conformance.Task(Engine(), d.Formula())
	task.Options = work.Must(Engine().Options.Resolve(settings))
	task.Meter = work.NewMeter(&conformance.Limits{Checkpoints: 500})
	return Engine().Run(task)
}

// oddParity says that an odd number of outer variables is true. A universal keeps them from going
// early, so eliminating the running sums leaves 2^(n-1) clauses.
func oddParity(n int) randqbf.Draft {
	var d randqbf.Draft
	inputs, guard, sums := d.Bind(qbf.Exists, n), d.Bind(qbf.ForAll, 1)[0], d.Bind(qbf.Exists, n-1)
	previous := inputs[0]
	for i, sum := range sums {
		x := inputs[i+1]
		d.Add(guard, previous, x, -sum)
		d.Add(guard, -previous, -x, -sum)
		d.Add(guard, previous, -x, sum)
		d.Add(guard, -previous, x, sum)
		previous = sum
	}
	d.Add(guard, previous)
	return d
}

func TestExponentiallyManyClausesFitInFewNodes(t *testing.T) {
	const n = 100
	published := option.Settings{"restart": "0", "pick": "order", "single": "true", "pure": "false", "reduce": "false", "strengthen": "false"}
	for _, settings := range []option.Settings{nil, published} {
		answer, err := run(oddParity(n), settings)
		if answer.Verdict != qbf.True || answer.Counters["largest-diagram"] > 40*n {
			t.Fatalf("%v: got %v (%v) with %v", settings, answer.Verdict, err, answer.Counters)
		}
		odd := false
		for _, l := range answer.Witness {
			odd = odd != l.Positive()
		}
		if !odd {
			t.Errorf("%v: the witness has even parity", settings)
		}
	}
}

func TestUnitsDecideWithoutElimination(t *testing.T) {
	answer, err := run(randqbf.Relay(50, qbf.False), option.Settings{"pure": "false"})
	if answer.Verdict != qbf.False || answer.Counters["eliminations"] > 0 {
		t.Errorf("got %v (%v) with %v", answer.Verdict, err, answer.Counters)
	}
}
