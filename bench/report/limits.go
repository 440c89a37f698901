package report

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/dustin/go-humanize"

	"github.com/qrace/qrace/bench/journal"
)

// limitKind is one of the limits of a row, where 0 is none.
type limitKind struct {
	name  string
	of    func(*journal.Row) float64
	spell func(float64) string
	// isTime tells that 0 was chosen. The other limits are 0 only where they are not recorded.
	isTime bool
	// slack is the factor within which two count as the same.
	slack float64
}

func limitKinds() []limitKind {
	number := func(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }
	inSeconds := func(x float64) string { return number(x) + " s" }
	inBytes := func(x float64) string { return humanize.IBytes(uint64(x)) }
	return []limitKind{
		{"wall time", func(row *journal.Row) float64 { return row.Limits.Seconds }, inSeconds, true, 1},
		{processorTime, func(row *journal.Row) float64 { return row.Limits.CPUSeconds }, inSeconds, true, 1},
		// The default share of memory follows what is free.
		{"memory", func(row *journal.Row) float64 { return float64(row.Limits.Memory) }, inBytes, false, 1.1},
		{"cores", func(row *journal.Row) float64 { return float64(row.Limits.Cores) }, number, false, 1},
	}
}

const processorTime, noLimit = "processor time", "no limit"

func (k limitKind) describe(rows []*journal.Row) string {
	stated := distinct(rows, k.of)
	switch {
	case !k.isTime || !slices.ContainsFunc(rows, func(row *journal.Row) bool { return k.of(row) == 0 }):
		return span(stated, k.spell)
	case len(stated) == 0:
		return noLimit
	}
	return span(stated, k.spell) + ", or " + noLimit
}

// highest returns the most that any of the rows was allowed, or 0 if none tells.
func (k limitKind) highest(rows []*journal.Row) (most float64) {
	for _, row := range rows {
		if k.isTime && k.of(row) == 0 {
			return math.Inf(1)
		}
		most = max(most, k.of(row))
	}
	return most
}

// unequalLimits has a sentence for each limit that was not the same for all solvers.
func (r *Report) unequalLimits() (sentences []string) {
	for _, kind := range limitKinds() {
		least, most := math.Inf(1), 0.0
		var each []string
		for _, run := range r.runs {
			rows := r.rowsOf(run)
			if limit := kind.highest(rows); limit > 0 {
				least, most = min(least, limit), max(most, limit)
				each = append(each, label(run)+" had "+kind.describe(rows))
			}
		}
		if most > kind.slack*least {
			sentences = append(sentences, fmt.Sprintf("The solvers had different limits on %s: %s.", kind.name, strings.Join(each, "; ")))
		}
	}
	return sentences
}

// limitTable has one block for the solvers that ran alike.
func (r *Report) limitTable() table {
	type setting struct {
		lines   [][2]string
		solvers []string
	}
	var settings []setting
	for _, run := range r.runs {
		rows := r.rowsOf(run)
		var lines [][2]string
		for _, kind := range limitKinds() {
			if text := kind.describe(rows); kind.name != processorTime || text != noLimit {
				lines = append(lines, [2]string{kind.name, text})
			}
		}
		lines = append(lines,
			[2]string{"machine", listed(distinct(rows, func(row *journal.Row) string { return row.Machine }))},
			[2]string{"hosts", listed(distinct(rows, func(row *journal.Row) string { return row.Host }))})
		at := slices.IndexFunc(settings, func(s setting) bool { return slices.Equal(s.lines, lines) })
		if at < 0 {
			at, settings = len(settings), append(settings, setting{lines: lines})
		}
		settings[at].solvers = append(settings[at].solvers, run)
	}
	t := table{name: "limits", title: "Limits and machines", labels: 2, header: []string{"setting", "value"}}
	for _, s := range settings {
		t.add("solvers", strings.Join(s.solvers, ", "))
		for _, line := range s.lines {
			t.add(line[:]...)
		}
	}
	return t
}
