package expansion

import (
	"testing"

	"github.com/qrace/qrace/internal/base/option"
	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/internal/testkit/conformance"
	"github.com/qrace/qrace/internal/testkit/randqbf"
	"github.com/qrace/qrace/qbf"
)

// selectors asks for y = (a if s else b) many times over, so a fixed reply meets almost no move.
func selectors(n int) *qbf.Formula {
	var d randqbf.Draft
	x, y := d.Bind(qbf.ForAll, n+2), d.Bind(qbf.Exists, n+1)
	for i := range n {
		// The last existential keeps the selectors in one part, and can never be true.
		s, a, b, never := x[i], x[i+1], x[i+2], y[n]
		d.Add(-s, -a, y[i], never)
		d.Add(-s, a, -y[i], never)
		d.Add(s, -b, y[i], never)
		d.Add(s, b, -y[i], never)
	}
	d.Add(-y[n], y[0])
	d.Add(-y[n], -y[0])
	return d.Formula()
}

func TestStrategiesReplaceEnumeration(t *testing.T) {
	engine := Engine()
	for learn, want := range map[string]qbf.Verdict{"32": qbf.True, "0": qbf.Unknown} {
		task := conformance.Task(engine, selectors(30))
		task.Options = work.Must(engine.Options.Resolve(option.Settings{"gates": "none", "learn": learn}))
		task.Meter = work.NewMeter(&conformance.Limits{Checkpoints: 500})
		if answer, err := engine.Run(task); answer.Verdict != want {
			t.Errorf("learn=%s: got %v (%v), want %v", learn, answer.Verdict, err, want)
		}
	}
}

func TestRepliesFollowTheirConstraints(t *testing.T) {
	var d randqbf.Draft
	x, parity := d.Bind(qbf.ForAll, 40), d.Bind(qbf.Exists, 41)
	for i, next := range parity[1:] {
		d.Add(-next, parity[i], x[i])
		d.Add(-next, -parity[i], -x[i])
		d.Add(next, -parity[i], x[i])
		d.Add(next, parity[i], -x[i])
	}
	task := conformance.Task(Engine(), d.Formula())
	task.Options = work.Must(Engine().Options.Resolve(option.Settings{"gates": "none", "learn": "0", "follow": "true"}))
	task.Meter = work.NewMeter(&conformance.Limits{Checkpoints: 500})
	if answer, err := Engine().Run(task); answer.Verdict != qbf.True || answer.Counters["refinements"] > 2 {
		t.Errorf("got %v (%v) with %v", answer.Verdict, err, answer.Counters)
	}
}
