package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/qrace/qrace/bench/journal"
	"github.com/qrace/qrace/internal/base/display"
	"github.com/qrace/qrace/internal/bench/ledger"
	"github.com/qrace/qrace/qbf"
)

// notes say how to read the tables, and where the comparison is uneven.
func (r *Report) notes() []string {
	notes := []string{fmt.Sprintf("%d instances, judged at %.4g s. PAR-2 is the mean time in seconds, with twice that limit for no verdict. "+
		"Unique: no other solver has a verdict.", len(r.instances), r.limit)}
	if r.options.ProcessorTime {
		notes = append(notes, "The times and the limit are processor time, summed over all cores.")
	}
	if len(r.options.Families) > 0 {
		notes = append(notes, "Only these families count: "+display.Printable(strings.Join(r.options.Families, ", "))+".")
	}
	if len(r.options.Expect) > 0 {
		notes = append(notes, fmt.Sprintf("%d verdicts were checked against known ones.", r.checked))
	}
	notes = append(notes, r.unequalLimits()...)
	for _, run := range r.runs {
		notes = append(notes, r.notesOn(run)...)
	}
	return notes
}

func (r *Report) notesOn(run string) (notes []string) {
	rows, cutShort, overran := r.rowsOf(run), 0, 0
	for _, row := range rows {
		if row.Failure == journal.Timeout && r.limitOf(row) < r.limit {
			cutShort++
		} else if row.Verdict != qbf.Unknown && row.Seconds <= r.limit && !r.solves(row) {
			overran++
		}
	}
	note := func(format string, count int) {
		if count > 0 {
			notes = append(notes, label(run)+" "+fmt.Sprintf(format, count))
		}
	}
	note("has no row for %d instances, which its figures leave out.", len(r.instances)-len(rows))
	note("was stopped at a lower limit on %d instances.", cutShort)
	note("decided %d more instances within the limit in wall time, but not in processor time.", overran)
	note("owes %d verdicts to another solver, which was a --racer.", count(rows, ledger.IsExternal))
	note("names %d certificates whose files are not there; they do not count as kept.", count(rows, ledger.LostCertificate))
	if builds := len(distinct(rows, buildOf)); builds > 1 {
		note("has rows from %d different builds.", builds)
	}
	if r.options.ProcessorTime && !slices.ContainsFunc(rows, func(row *journal.Row) bool { return row.CPUSeconds > 0 }) {
		note("has no processor time in any of its %d rows, so its times here mean nothing.", len(rows))
	}
	return notes
}

func count(rows []*journal.Row, holds func(journal.Row) bool) (n int) {
	for _, row := range rows {
		if holds(*row) {
			n++
		}
	}
	return n
}
