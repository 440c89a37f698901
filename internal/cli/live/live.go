// Package live shows how a race goes, in a few lines that are drawn over and over on a terminal.
package live

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/dustin/go-humanize"

	"github.com/qrace/qrace/engines"
	"github.com/qrace/qrace/internal/base/display"
	"github.com/qrace/qrace/internal/race/plan"
	"github.com/qrace/qrace/internal/solver/propositional"
	"github.com/qrace/qrace/portfolio"
)

const (
	// Delay keeps quick runs from flickering.
	Delay       = 2 * time.Second
	mostLeaders = 3
)

// Usage is what the run has used, or may use. A limit of 0 is none.
type Usage struct {
	Time   time.Duration
	Memory int64
}

// Display is the lines. What is written to it appears above them.
type Display struct {
	Out     io.Writer
	Columns func() int
	Limits  Usage

	mutex    sync.Mutex
	shown    []int // the lengths of the lines on the screen
	isClosed bool
}

// Show draws the lines anew, once the delay is over.
func (d *Display) Show(used Usage, racers []portfolio.Report) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	if d.isClosed || used.Time < Delay {
		return
	}
	text := d.erasure()
	// A line that reaches the last column would wrap.
	room := max(d.Columns()-1, 1)
	for _, line := range lines(used, d.Limits, racers, room) {
		line = fmt.Sprintf("%.*s", room, line)
		text += line + "\n"
		d.shown = append(d.shown, len(line))
	}
	fmt.Fprint(d.Out, text)
}

// erasure returns the codes that take the lines off the screen. A terminal that was made narrower has wrapped them.
func (d *Display) erasure() string {
	rows, columns := 0, max(d.Columns(), 1)
	for _, length := range d.shown {
		rows += max(length+columns-1, columns) / columns
	}
	d.shown = nil
	if rows == 0 {
		return ""
	}
	return fmt.Sprintf("\r\x1b[%dA\x1b[J", rows)
}

// Write takes whole lines.
func (d *Display) Write(text []byte) (int, error) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	fmt.Fprint(d.Out, d.erasure())
	return d.Out.Write(text)
}

// Close takes the lines away for good.
func (d *Display) Close() {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	d.isClosed = true
	fmt.Fprint(d.Out, d.erasure())
}

func lines(used, limits Usage, racers []portfolio.Report, room int) []string {
	running := slices.DeleteFunc(slices.Clone(racers), func(r portfolio.Report) bool { return r.Outcome != portfolio.Cancelled })
	slices.SortStableFunc(running, func(a, b portfolio.Report) int { return cmp.Compare(b.Time, a.Time) })
	elapsed := used.Time.Truncate(time.Second).String()
	if limits.Time > 0 {
		elapsed += " of " + limits.Time.String()
	}
	all := []string{fit(room, elapsed, display.Bytes(used.Memory)+" of "+display.Bytes(limits.Memory), fmt.Sprint(len(running), " racing"))}
	leaders := running[:min(len(running), mostLeaders)]
	names, widest := make([]string, len(leaders)), 0
	for i, r := range leaders {
		names[i] = display.Printable(r.Engine) + "/" + string(r.Form)
		widest = max(widest, len(names[i]))
	}
	for i, r := range leaders {
		head := fmt.Sprintf("  %-*s %6.1fs", widest, names[i], r.Time.Seconds())
		if words := fit(room-len(head)-2, phrases(r)...); words != "" {
			head += "  " + words
		}
		all = append(all, head)
	}
	return all
}

// fit joins the first phrases that fit, so that a narrow terminal shows no half of a number.
func fit(room int, phrases ...string) string {
	for len(phrases) > 0 && len(strings.Join(phrases, ", ")) > room {
		phrases = phrases[:len(phrases)-1]
	}
	return strings.Join(phrases, ", ")
}

// phrases puts a racer's progress in words, the most telling first.
func phrases(r portfolio.Report) (phrases []string) {
	const mostCounters = 2
	percent := int(100 * r.Done)
	if r.Engine == plan.Preprocessor {
		return []string{fmt.Sprintf("%d%% of the literals removed", percent)}
	}
	if percent > 0 {
		phrases = append(phrases, fmt.Sprintf("%d%% through", min(percent, 99)))
	}
	all := append(portfolio.Engines(), propositional.Engine())
	at := slices.IndexFunc(all, func(e engines.Engine) bool { return e.Name == r.Engine })
	switch {
	case at < 0:
		return phrases
	case r.Counters == nil:
		return append(phrases, "setting up")
	}
	counters := all[at].Counters
	for _, counter := range counters[:min(len(counters), mostCounters)] {
		name := strings.NewReplacer("_", " ", "-", " ").Replace(counter.Name)
		phrases = append(phrases, name+" "+humanize.Comma(r.Counters[counter.Name]))
	}
	return phrases
}
