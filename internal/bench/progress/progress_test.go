package progress

import (
	"fmt"
	"strings"
	"testing"

	"github.com/qrace/qrace/bench/batch"
	"github.com/qrace/qrace/bench/journal"
	"github.com/qrace/qrace/qbf"
)

// screen plays output on a terminal that knows only the carriage return and the line feed.
func screen(output string) (lines []string) {
	for line := range strings.SplitSeq(output, "\n") {
		shown := ""
		for over := range strings.SplitSeq(line, "\r") {
			shown = over + shown[min(len(over), len(shown)):]
		}
		lines = append(lines, strings.TrimRight(shown, " "))
	}
	return lines
}

func TestLinesGoAboveABarThatFits(t *testing.T) {
	for columns, want := range map[int]string{30: "[=====] 2/2, 2 decided, 0 not", 10: "2/2, 2 de"} {
		var out strings.Builder
		d := &Display{out: &out, total: 2, columns: func() int { return columns }}
		decided := batch.Result{Row: journal.Row{Verdict: qbf.True}}
		d.Show(decided)
		fmt.Fprintln(d, "note")
		d.Show(decided)
		d.Close()
		if got := strings.Join(screen(out.String()), "|"); got != "note|"+want+"|" {
			t.Errorf("%d columns: got %q", columns, got)
		}
	}
}
