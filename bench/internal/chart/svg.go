package chart

import (
	"fmt"
	"html"
	"image/color"
	"strings"
)

// SVG returns an svg element, which serves both as a file and within a page.
func (d *Drawing) SVG() string {
	var out strings.Builder
	fmt.Fprintf(&out, `<svg xmlns="http://www.w3.org/2000/svg" width="%[1]dpt" height="%.0[2]fpt" viewBox="0 0 %[1]d %.0[2]f" `+
		`font-family="Liberation Sans, Arial, Helvetica, sans-serif" font-size="%[3]d" stroke-linejoin="round">`+"\n", width, d.height, fontSize)
	// A dark page would swallow the text.
	out.WriteString(`<rect width="100%" height="100%" fill="#fff"/>` + "\n")
	for _, s := range d.shapes {
		element, fill := "polyline", "none"
		if s.closed() {
			element, fill = "polygon", hex(s.fill)
		}
		var points []string
		for _, p := range s.points {
			points = append(points, fmt.Sprintf("%.1f,%.1f", p.x, p.y))
		}
		fmt.Fprintf(&out, `<%s points="%s" fill="%s" stroke="%s" stroke-width="%g"`, element, strings.Join(points, " "), fill, hex(s.pen.colour), s.pen.width)
		if len(s.pen.dashes) > 0 {
			fmt.Fprintf(&out, ` stroke-dasharray="%s"`, strings.Trim(fmt.Sprint(s.pen.dashes), "[]"))
		}
		out.WriteString("/>\n")
	}
	for _, t := range d.texts {
		fmt.Fprintf(&out, `<text x="%.1f" y="%.1f" text-anchor="%s"`, t.at.x, t.at.y, map[anchor]string{start: "start", middle: "middle", end: "end"}[t.anchor])
		if t.upright {
			fmt.Fprintf(&out, ` transform="rotate(-90 %.1f %.1f)"`, t.at.x, t.at.y)
		}
		fmt.Fprintf(&out, ">%s</text>\n", html.EscapeString(t.words))
	}
	return out.String() + "</svg>\n"
}

func hex(c color.RGBA) string { return fmt.Sprintf("#%02x%02x%02x", c.R, c.G, c.B) }
