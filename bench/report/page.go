package report

import (
	_ "embed" // for the page
	"html/template"
	"io"
)

//go:embed page.html
var pageTemplate string

// WriteHTML writes one page, with plots and tables, that needs no other file and no script.
func (r *Report) WriteHTML(out io.Writer) error {
	return template.Must(template.New("page").Parse(pageTemplate)).Execute(out, struct {
		Disagreements int
		Notes         []string
		Figures       []figure
		Tables        []table
	}{r.Disagreements(), r.notes(), r.figures(), r.tables()})
}
