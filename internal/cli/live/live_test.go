package live

import (
	"strings"
	"testing"
	"time"

	"github.com/qrace/qrace/portfolio"
)

func racers() []portfolio.Report {
	return []portfolio.Report{
		{Engine: "qbdd", Form: portfolio.AsRead, Outcome: portfolio.OutOfMemory, Time: time.Hour},
		{Engine: "preprocess", Form: portfolio.Heavy, Outcome: portfolio.Cancelled, Time: time.Second, Done: 0.25},
		{Engine: "aig", Form: portfolio.AsRead, Outcome: portfolio.Cancelled, Time: 3 * time.Second, Done: 0.5, Counters: map[string]int64{"eliminations": 12345, "largest-graph": 7}},
		{Engine: "qcdcl", Form: portfolio.Light, Outcome: portfolio.Cancelled, Time: time.Second / 2},
		{Engine: "retro", Form: portfolio.AsRead, Outcome: portfolio.Cancelled},
	}
}

func TestTheLinesFitTheTerminal(t *testing.T) {
	for columns, want := range map[int]string{
		100: `1m5s of 15m0s, 300M of 8.0G, 4 racing
  aig/read            3.0s  50% through, eliminations 12,345, largest graph 7
  preprocess/heavy    1.0s  25% of the literals removed
  qcdcl/light         0.5s  setting up
`,
		40: `1m5s of 15m0s, 300M of 8.0G, 4 racing
  aig/read            3.0s  50% through
  preprocess/heavy    1.0s
  qcdcl/light         0.5s  setting up
`,
		15: "1m5s of 15m0s\n  aig/read    \n  preprocess/h\n  qcdcl/light \n",
	} {
		var screen strings.Builder
		d := Display{Out: &screen, Columns: func() int { return columns }, Limits: Usage{15 * time.Minute, 8 << 30}}
		d.Show(Usage{65 * time.Second, 300 << 20}, racers())
		if screen.String() != want {
			t.Errorf("%d columns:\n%s", columns, screen.String())
		}
	}
}

func TestTheLinesComeLateAndLeaveNoTrace(t *testing.T) {
	var screen strings.Builder
	columns := 80
	d := Display{Out: &screen, Columns: func() int { return columns }}
	for _, step := range []struct {
		do   func()
		want string
	}{
		{func() { d.Show(Usage{Time: time.Second}, nil) }, ""},
		{func() { d.Show(Usage{Time: Delay}, nil) }, "2s, 0M of 0M, 0 racing\n"},
		{func() { _, _ = d.Write([]byte("a warning\n")) }, "\r\x1b[1A\x1b[Ja warning\n"},
		{func() { d.Show(Usage{Time: Delay}, nil) }, "2s, 0M of 0M, 0 racing\n"},
		{func() { columns = 10; d.Close() }, "\r\x1b[3A\x1b[J"},
		{func() { d.Show(Usage{Time: Delay}, nil) }, ""},
	} {
		screen.Reset()
		step.do()
		if screen.String() != step.want {
			t.Errorf("got %q, want %q", screen.String(), step.want)
		}
	}
}
