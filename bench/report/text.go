package report

import (
	"fmt"
	"io"
	"strings"
	"text/tabwriter"
)

// WriteText writes the tables.
func (r *Report) WriteText(out io.Writer) error {
	columns := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintln(columns, strings.Join(r.notes(), "\n"))
	for _, t := range filled(r.disagreementTable(), r.solverTable(), r.certificateTable(), r.familyList(), r.engineTable()) {
		fmt.Fprintf(columns, "\n%s\n%s\n", t.title, strings.Join(t.header, "\t"))
		for _, row := range t.rows {
			var texts []string
			for _, c := range row {
				texts = append(texts, c.text)
			}
			fmt.Fprintln(columns, strings.Join(texts, "\t"))
		}
	}
	return columns.Flush()
}
