package ledger

import (
	"slices"
	"testing"

	"github.com/qrace/qrace/bench/journal"
	"github.com/qrace/qrace/qbf"
)

func stopped(failure journal.Failure, seconds, limit float64, memory int64) journal.Row {
	return journal.Row{Content: journal.Content{Hash: "h"}, Failure: failure, Seconds: seconds, Limits: journal.Limits{Seconds: limit, Memory: memory}}
}

func TestTheStrongerRowStands(t *testing.T) {
	decided := stopped("", 1, 3, 8)
	decided.Verdict = qbf.True
	long, short := stopped(journal.Timeout, 3, 3, 8), stopped(journal.Timeout, 0.3, 0.3, 8)
	for name, c := range map[string]struct {
		first, second journal.Row
		standing      int
	}{
		"a verdict, then none":      {decided, long, 0},
		"none, then a verdict":      {long, decided, 1},
		"a lower time limit":        {long, short, 0},
		"a higher time limit":       {short, long, 1},
		"the same limits":           {long, long, 1},
		"less memory":               {long, stopped(journal.Memory, 1, 3, 4), 0},
		"less memory, more time":    {long, stopped(journal.Memory, 30, 60, 7), 1},
		"more memory, and further":  {stopped(journal.Memory, 2, 60, 4), long, 1},
		"more memory, not as far":   {stopped(journal.Memory, 50, 0, 4), long, 0},
		"a crash, then a timeout":   {stopped(journal.Crash, 2, 3, 8), short, 1},
		"racers disagree, then not": {stopped(journal.Disagreement, 1, 3, 8), long, 0},
		"the disk is gone":          {decided, journal.Row{Failure: journal.BadInput}, 0},
	} {
		x := NewIndex[int]()
		x.Add(c.first, 0)
		x.Add(c.second, 1)
		if run, _ := x.Find("", Solver{}); run != (Run[int]{c.standing, 1, true}) {
			t.Errorf("%s: got %+v, want row %d to stand", name, run, c.standing)
		}
	}
}

func at(path, hash string) *journal.Row {
	return &journal.Row{Instance: path, Content: journal.Content{Hash: hash}}
}

func TestARowIsCurrentWhileItsContentIs(t *testing.T) {
	x := NewIndex[int]()
	for i, step := range []struct {
		solver, hash string
		current      bool
	}{{"a", "first", true}, {"b", "edited", false}, {"b", "first", true}} {
		row := at("/f", step.hash)
		row.Solver = step.solver
		x.Add(*row, i)
		if run, _ := x.Find("/f", Solver{Name: "a"}); run.Current != step.current {
			t.Errorf("after %+v: got %+v", step, run)
		}
	}
}

func TestCopiesPairUpByTheirPaths(t *testing.T) {
	a := []*journal.Row{at("/x/1", "same"), at("/x/2", "same"), at("/x/3", "own")}
	b := []*journal.Row{at("/y/0", "same"), at("/y/1", "same"), at("/y/4", "same"), at("/x/3", "edited")}
	want := [][]*journal.Row{{a[0], b[1]}, {a[1], b[0]}, {a[2], nil}, {nil, b[2]}, {nil, b[3]}}
	if got := Match([][]*journal.Row{a, b}); !slices.EqualFunc(got, want, slices.Equal) {
		t.Errorf("got %v, want %v", got, want)
	}
}
