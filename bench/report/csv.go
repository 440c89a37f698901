package report

import (
	"cmp"
	"encoding/csv"
	"io"
	"strconv"
	"strings"

	"github.com/qrace/qrace/bench/journal"
)

// WriteCSV writes a row for each instance and run, as the journals have it but for the names of runs and families.
// If any run asked for a certificate, two more columns tell of those.
func (r *Report) WriteCSV(out io.Writer) error {
	number := func(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }
	// The writer keeps its first error.
	w := csv.NewWriter(out)
	header, withProofs := []string{
		"instance", "solver", "verdict", "seconds", "family", "failure", "engine", "form",
		"cpu_seconds", "peak_memory", "time_limit", "hash", "detail",
	}, len(r.certificateTable().rows) > 0
	if withProofs {
		header = append(header, "certificate", "verified")
	}
	_ = w.Write(header)
	for _, x := range r.instances {
		for _, run := range r.runs {
			row := x.rows[run]
			if row == nil {
				continue
			}
			cells := []string{
				row.Instance, run, row.Verdict.String(), number(row.Seconds), x.family, string(row.Failure), row.Engine, row.Form,
				number(row.CPUSeconds), strconv.FormatInt(row.PeakMemory, 10), number(row.Limits.Seconds), row.Hash, row.Detail,
			}
			if proof := cmp.Or(row.Certificate, new(journal.Certificate)); withProofs {
				cells = append(cells, proof.File, strconv.FormatBool(proof.Verified))
			}
			for i, cell := range cells {
				cells[i] = inert(cell)
			}
			_ = w.Write(cells)
		}
	}
	w.Flush()
	return w.Error()
}

// inert puts an apostrophe before a cell that a spreadsheet would take for a formula.
func inert(cell string) string {
	if strings.IndexAny(strings.TrimLeft(cell, " "), "=+-@\t\r\n") == 0 {
		return "'" + cell
	}
	return cell
}
