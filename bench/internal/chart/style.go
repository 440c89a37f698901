package chart

import (
	"image/color"
	"math"
)

// style tells a curve from the others three times over: by colour, by dashes and by its marks.
type style struct {
	pen  pen
	mark mark
}

// mark is a regular polygon. One without corners is not drawn.
type mark struct {
	corners int
	// turn is the direction of the first corner, in degrees clockwise from the top.
	turn, radius float64
	hollow       bool
}

// styleOf repeats no pair of dashes and mark, which is all that greyscale leaves, within 70 curves.
func styleOf(n int) style {
	// Okabe and Ito's colours, which colour-blind readers can tell apart, without the yellow that white paper hides.
	colours := []color.RGBA{{0, 114, 178, 255}, {213, 94, 0, 255}, {0, 158, 115, 255}, {204, 121, 167, 255}, {230, 159, 0, 255}, {86, 180, 233, 255}}
	dashes := [][]float64{nil, {5, 2}, {1.3, 1.5}, {6, 1.6, 1.3, 1.6}, {10, 3}, {3, 3}, {6, 1.6, 1.3, 1.6, 1.3, 1.6}}
	marks := []mark{{corners: 12, radius: 2.2}, {corners: 4, turn: 45, radius: 2.8}, {corners: 3, radius: 2.9}, {corners: 4, radius: 2.8}, {corners: 3, turn: 180, radius: 2.9}}
	m := marks[n%len(marks)]
	m.hollow = n%2 == 1
	return style{pen{colours[n%len(colours)], 1.2, dashes[n%len(dashes)]}, m}
}

func (d *Drawing) mark(s style, at point) {
	if s.mark.corners == 0 {
		return
	}
	polygon := shape{pen: pen{colour: s.pen.colour, width: 0.7}, fill: s.pen.colour}
	if s.mark.hollow {
		polygon.fill = white
	}
	for i := range s.mark.corners {
		sin, cos := math.Sincos((s.mark.turn/360 + float64(i)/float64(s.mark.corners)) * 2 * math.Pi)
		polygon.points = append(polygon.points, point{at.x + s.mark.radius*sin, at.y - s.mark.radius*cos})
	}
	d.shapes = append(d.shapes, polygon)
}

// key is a line of a legend.
type key struct {
	name  string
	style style
}

// legend goes below all else, where it hides no data, in as many columns as fit.
func (d *Drawing) legend(keys []key, sample func(s style, from, to point)) {
	const sampleWidth, gap, lineHeight = 30, 4, 1.35 * fontSize
	widest := 0.0
	for i := range keys {
		keys[i].name = shorten(keys[i].name, width-2*margin-sampleWidth-3*gap)
		widest = max(widest, sampleWidth+measure(keys[i].name)+3*gap)
	}
	if len(keys) == 0 {
		return
	}
	rows := (len(keys)-1)/max(int((width-2*margin)/widest), 1) + 1
	left := (width - float64((len(keys)-1)/rows+1)*widest + 2*gap) / 2
	for i, k := range keys {
		from := point{left + float64(i/rows)*widest, d.height + (float64(i%rows)+0.5)*lineHeight}
		sample(k.style, from, point{from.x + sampleWidth, from.y})
		d.label(k.name, point{from.x + sampleWidth + gap, from.y}, start)
	}
	d.height = math.Ceil(d.height + float64(rows)*lineHeight + margin)
}
