package zqsat

import (
	"testing"

	"github.com/qrace/qrace/engines"
	"github.com/qrace/qrace/internal/base/option"
	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/internal/testkit/conformance"
	"github.com/qrace/qrace/internal/testkit/randqbf"
	"github.com/qrace/qrace/qbf"
)

func run(d randqbf.Draft, settings ...option.Settings) engines.Answer {
	task := conformance.Task(Engine(), d.Formula())
	task.Options = work.Must(Engine().Options.Resolve(settings...))
	return work.Must(Engine().Run(task))
}

// asPublished switches off what the paper does not have.
var asPublished = option.Settings{"reduce": "false", "components": "false", "branch": "top"}

func TestWorkedExampleMeetsOneSubformulaTwice(t *testing.T) {
	var d randqbf.Draft
	y1, x, inner := d.Bind(qbf.Exists, 1)[0], d.Bind(qbf.ForAll, 1)[0], d.Bind(qbf.Exists, 2)
	y2, y3 := inner[0], inner[1]
	d.Add(-y1, x, -y2)
	d.Add(y2, -y3)
	d.Add(y2, y3)
	d.Add(y1, -x, -y2)
	if answer := run(d); answer.Verdict != qbf.False {
		t.Errorf("got %v, want false", answer.Verdict)
	}
	plainTree := option.Settings{"pure": "false"}
	if answer := run(d, asPublished, plainTree); answer.Verdict != qbf.False || answer.Counters["memo-hits"] == 0 {
		t.Errorf("got %v with %v, want false with a memo hit", answer.Verdict, answer.Counters)
	}
}

// ladder is true: each existential must be the parity of two neighbouring universals.
// A search must try every assignment of those, yet only the last value shapes what is left.
func ladder(rungs int) randqbf.Draft {
	var d randqbf.Draft
	universals, existentials := d.Bind(qbf.ForAll, rungs+1), d.Bind(qbf.Exists, rungs)
	for i, e := range existentials {
		a, b := universals[i], universals[i+1]
		d.Add(a, b, -e)
		d.Add(-a, -b, -e)
		d.Add(a, -b, e)
		d.Add(-a, b, e)
	}
	return d
}

func TestCallsAreLinearOnlyWithTheMemo(t *testing.T) {
	for _, rungs := range []int{10, 40, 160} {
		answer := run(ladder(rungs), asPublished)
		if calls := answer.Counters["calls"]; answer.Verdict != qbf.True || calls > int64(4*rungs+4) {
			t.Errorf("%d rungs: got %v in %d calls", rungs, answer.Verdict, calls)
		}
	}
	answer := run(ladder(10), asPublished, option.Settings{"memo": "false"})
	if calls := answer.Counters["calls"]; answer.Verdict != qbf.True || calls < 1<<10 {
		t.Errorf("without the memo: got %v in %d calls", answer.Verdict, calls)
	}
}

func TestEqualBranchesAreSolvedOnce(t *testing.T) {
	var d randqbf.Draft
	const pairs = 8
	for range pairs {
		u, e := d.Bind(qbf.ForAll, 1)[0], d.Bind(qbf.Exists, 1)[0]
		d.Add(u, e)
		d.Add(-u, e)
	}
	bare := option.Settings{"memo": "false", "pure": "false"}
	with, without := run(d, asPublished, bare), run(d, asPublished, bare, option.Settings{"equal": "false"})
	if with.Counters["calls"] > 2*pairs+1 || without.Counters["calls"] < 1<<pairs {
		t.Errorf("got %v with the test and %v without", with.Counters, without.Counters)
	}
}
