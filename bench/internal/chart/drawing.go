// Package chart lays out the plots of reports, and writes them as SVG and PDF.
//
// The layout is our own because plotting libraries parse fonts when the process starts, which every
// solver run would pay for.
package chart

import "image/color"

// Lengths are in points. A drawing fits a one-column page as it is.
const (
	width    = 340
	fontSize = 9
	margin   = 6
)

var (
	black = color.RGBA{A: 255}
	grey  = color.RGBA{110, 110, 110, 255}
	faint = color.RGBA{228, 228, 228, 255}
	white = color.RGBA{255, 255, 255, 255}
)

// Drawing is a finished plot. Its texts lie above its shapes.
type Drawing struct {
	height float64
	shapes []shape
	texts  []text
}

// point counts from the top left corner.
type point struct{ x, y float64 }

type pen struct {
	colour color.RGBA
	width  float64
	dashes []float64
}

// shape is a line, or a polygon if it has a fill.
type shape struct {
	points []point
	pen    pen
	fill   color.RGBA
}

func (s shape) closed() bool { return s.fill != color.RGBA{} }

// anchor is the share of a text that lies before its point.
type anchor float64

const (
	start  anchor = 0
	middle anchor = 0.5
	end    anchor = 1
)

type text struct {
	words  string
	at     point // on the baseline
	anchor anchor
	// upright text reads from the bottom to the top.
	upright bool
}

func (d *Drawing) line(p pen, points ...point) {
	d.shapes = append(d.shapes, shape{points: points, pen: p})
}

func (d *Drawing) box(p pen, fill color.RGBA, from, to point) {
	d.shapes = append(d.shapes, shape{[]point{from, {to.x, from.y}, to, {from.x, to.y}}, p, fill})
}

// label centres a line of text on the height of a point.
func (d *Drawing) label(words string, at point, a anchor) {
	d.texts = append(d.texts, text{words: words, at: point{at.x, at.y + 0.35*fontSize}, anchor: a})
}

func (d *Drawing) uprightLabel(words string, at point, a anchor) {
	d.texts = append(d.texts, text{words, point{at.x + 0.35*fontSize, at.y}, a, true})
}
