package answer

import (
	"strings"
	"testing"
	"time"

	"github.com/qrace/qrace/portfolio"
)

func TestExplainShowsHowSharesMovedAndWhy(t *testing.T) {
	result := portfolio.Result{Elapsed: 900 * time.Second, Racers: []portfolio.Report{
		{Engine: "abstraction", Form: portfolio.Gentle, Moves: []portfolio.Move{{Share: 0.9, Why: "an early lead"}, {Elapsed: 50 * time.Second}}},
		{Engine: "qbdd", Form: portfolio.AsRead, Moves: []portfolio.Move{{Elapsed: 2 * time.Second, Share: 0.1}, {Elapsed: time.Minute, Share: 1, Why: "it advanced"}}},
	}}
	var out strings.Builder
	explainMoves(&out, result)
	want := `
shares at              1.23s   3.70s  11.11s  33.33s    100s    300s    900s
abstraction  gentle    0.900   0.900   0.900   0.900       -       -       -
qbdd         read          -   0.100   0.100   0.100   1.000   1.000   1.000
at 1.23s abstraction led, on the form "gentle"
    an early lead
at 100s qbdd led, on the form "read"
    it advanced
`
	if out.String() != want {
		t.Errorf("got %s", out.String())
	}
}
