package chart

import (
	"math"

	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"github.com/signintech/gopdf"
)

// PDF returns a page of the drawing's size, with its font embedded, as publishers ask.
func (d *Drawing) PDF() ([]byte, error) {
	const font = "LiberationSans"
	var page gopdf.GoPdf
	page.Start(gopdf.Config{PageSize: gopdf.Rect{W: width, H: d.height}})
	page.AddPage()
	if err := page.AddTTFFontData(font, liberationsansregular.TTF); err != nil {
		return nil, err
	}
	if err := page.SetFont(font, "", fontSize); err != nil {
		return nil, err
	}
	for _, s := range d.shapes {
		s.drawOn(&page)
	}
	page.SetFillColor(0, 0, 0)
	for _, t := range d.texts {
		if t.upright {
			page.Rotate(90, t.at.x, t.at.y)
		}
		page.SetXY(t.at.x-float64(t.anchor)*measure(t.words), t.at.y)
		if err := page.Text(inFont(t.words)); err != nil {
			return nil, err
		}
		if t.upright {
			page.RotateReset()
		}
	}
	return page.GetBytesPdfReturnErr()
}

func (s shape) drawOn(page *gopdf.GoPdf) {
	page.SetStrokeColor(s.pen.colour.R, s.pen.colour.G, s.pen.colour.B)
	page.SetLineWidth(s.pen.width)
	if s.closed() {
		var corners []gopdf.Point
		for _, p := range s.points {
			corners = append(corners, gopdf.Point{X: p.x, Y: p.y})
		}
		page.SetCustomLineType(nil, 0)
		page.SetFillColor(s.fill.R, s.fill.G, s.fill.B)
		page.Polygon(corners, "FD")
		return
	}
	// The library draws single segments, so each takes up the dashes where the last left off.
	travelled := 0.0
	for i := 1; i < len(s.points); i++ {
		from, to := s.points[i-1], s.points[i]
		page.SetCustomLineType(s.pen.dashes, travelled)
		page.Line(from.x, from.y, to.x, to.y)
		if len(s.pen.dashes) > 0 {
			travelled += math.Hypot(to.x-from.x, to.y-from.y)
		}
	}
}
