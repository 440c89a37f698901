package report

import (
	_ "embed" // for the style sheet
	"fmt"
	"html"
	"io"
	"strings"
)

//go:embed page.css
var styleSheet string

// page is written without html/template, whose tables every process would build at its start.
type page struct{ strings.Builder }

// markup escapes the texts. They only ever stand between tags, or in quoted attributes.
func (p *page) markup(format string, texts ...string) {
	escaped := make([]any, len(texts))
	for i, text := range texts {
		escaped[i] = html.EscapeString(text)
	}
	fmt.Fprintf(p, format, escaped...)
}

// WriteHTML writes one page, with plots and tables, that needs no other file and no script.
func (r *Report) WriteHTML(out io.Writer) error {
	var p page
	p.WriteString(`<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>qrace report</title>
<style>
` + styleSheet + "</style>\n</head>\n<body>\n<h1>qrace report</h1>\n")
	if n := r.Disagreements(); n > 0 {
		p.markup("<p class=\"alarm\">Verdicts disagree on %s of the instances. The first table lists them.</p>\n", fmt.Sprint(n))
	}
	for _, note := range r.notes() {
		p.markup("<p>%s</p>\n", note)
	}
	for _, o := range r.omissions {
		p.markup("<details><summary>%s</summary><ul>\n", o.title())
		for _, name := range o.names {
			p.markup("<li>%s</li>\n", name)
		}
		p.markup("</ul></details>\n")
	}
	p.markup("<div class=\"figures\">\n")
	for _, f := range r.figures() {
		p.markup("<figure><h2>%s</h2>\n", f.title)
		p.WriteString(f.drawing.SVG())
		p.markup("<figcaption>%s</figcaption></figure>\n", f.caption)
	}
	p.markup("</div>\n")
	for _, t := range r.tables() {
		p.table(t)
	}
	p.markup("</body>\n</html>\n")
	_, err := io.WriteString(out, p.String())
	return err
}

func (p *page) table(t table) {
	writeCell := func(tag string, column int, c cell) {
		switch {
		case column < t.labels:
			p.markup(`<%[1]s class="word">%s</%[1]s>`, tag, c.text)
		case c.best:
			p.markup(`<%[1]s class="best">%s</%[1]s>`, tag, c.text)
		default:
			p.markup(`<%[1]s>%s</%[1]s>`, tag, c.text)
		}
	}
	p.markup("<section>\n<h2>%s</h2>\n<table>\n<tr>", t.title)
	for column, heading := range t.header {
		writeCell("th", column, cell{text: heading})
	}
	for i, row := range t.rows {
		if t.summed && i == len(t.rows)-1 {
			p.markup("</tr>\n<tr class=\"sum\">")
		} else {
			p.markup("</tr>\n<tr>")
		}
		for column, c := range row {
			writeCell("td", column, c)
		}
	}
	p.markup("</tr>\n</table>\n</section>\n")
}
