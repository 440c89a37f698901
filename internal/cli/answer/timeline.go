package answer

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/qrace/qrace/portfolio"
)

// moments returns up to seven times, each a third of the next, that end with the race.
func moments(elapsed time.Duration) []time.Duration {
	const most, earliest = 7, 10 * time.Millisecond
	times := []time.Duration{elapsed}
	for t := elapsed / 3; t >= earliest && len(times) < most; t /= 3 {
		times = append(times, t)
	}
	slices.Reverse(times)
	return times
}

// shareAt returns the racer's last move by then. Its share is 0 if it had not joined, or had ended.
func shareAt(r portfolio.Report, at time.Duration) (move portfolio.Move) {
	for _, m := range r.Moves {
		if m.Elapsed <= at {
			move = m
		}
	}
	return move
}

func brief(d time.Duration) string {
	if d >= 100*time.Second {
		return fmt.Sprintf("%.0fs", d.Seconds())
	}
	return fmt.Sprintf("%.2fs", d.Seconds())
}

// explainMoves writes a row of shares for each racer, and then who led, and why, wherever that has changed.
func explainMoves(out io.Writer, result portfolio.Result) {
	times := moments(result.Elapsed)
	if len(times) == 1 || len(result.Racers) == 0 {
		return
	}
	fmt.Fprintf(out, "\n%-20s", "shares at")
	for _, at := range times {
		fmt.Fprintf(out, "%8s", brief(at))
	}
	for _, r := range result.Racers {
		fmt.Fprintf(out, "\n%-12s %-7s", r.Engine, r.Form)
		for _, at := range times {
			cell := "-"
			if share := shareAt(r, at).Share; share > 0 {
				cell = fmt.Sprintf("%.3f", share)
			}
			fmt.Fprintf(out, "%8s", cell)
		}
	}
	fmt.Fprintln(out)
	var shown portfolio.Move
	for _, at := range times {
		leader := slices.MaxFunc(result.Racers, func(a, b portfolio.Report) int { return cmp.Compare(shareAt(a, at).Share, shareAt(b, at).Share) })
		if move := shareAt(leader, at); move.Share > 0 && move != shown {
			shown = move
			fmt.Fprintf(out, "at %s %s led, on the form %q\n%s", brief(at), leader.Engine, leader.Form, wrap(move.Why, "    "))
		}
	}
}
