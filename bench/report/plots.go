package report

import (
	"bytes"
	"fmt"
	"html/template"
	"image/color"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/plotutil"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/qrace/qrace/internal/display"
)

const (
	plotWidth, plotHeight = 14 * vg.Centimeter, 10 * vg.Centimeter
	// leastSeconds is where the logarithmic axes begin.
	leastSeconds = 1e-3
	longestLabel = 36
	// mostMarks keeps the page of a very large batch light.
	mostMarks = 2000
)

type figure struct {
	Title, Caption string
	SVG            template.HTML
}

func (r *Report) figures() []figure {
	figures := []figure{{"Cactus plot", "The time within which each solver decides its n quickest instances. Further right is better.", render(r.cactus())}}
	if len(r.scatter) == 2 {
		figures = append(figures, figure{"Scatter plot", "One mark for each instance. The dashed edges stand for no verdict.", render(r.scatterPlot())})
	}
	for _, run := range r.runs {
		if wins := r.wins(run); len(wins) > 0 {
			figures = append(figures, figure{"Wins by engine: " + label(run), "Which racer gave the verdict.", render(winsPlot(wins))})
		}
	}
	return figures
}

func newPlot(x, y string) *plot.Plot {
	p := plot.New()
	p.X.Label.Text, p.Y.Label.Text = x, y
	for _, style := range []*draw.TextStyle{&p.X.Label.TextStyle, &p.Y.Label.TextStyle, &p.X.Tick.Label, &p.Y.Tick.Label, &p.Legend.TextStyle} {
		style.Font.Variant, style.Font.Size = "Sans", 10
	}
	grid := plotter.NewGrid()
	grid.Horizontal.Color, grid.Vertical.Color = color.Gray{Y: 228}, color.Gray{Y: 228}
	p.Add(grid)
	return p
}

// shortLabel keeps both ends, since a journal's path differs from another's at the end.
func shortLabel(run string) string {
	if letters := []rune(label(run)); len(letters) > longestLabel {
		return string(letters[:longestLabel/3]) + "…" + string(letters[len(letters)-2*longestLabel/3:])
	}
	return label(run)
}

func timeAxis(axis *plot.Axis, greatest float64) {
	axis.Min, axis.Max, axis.Scale = leastSeconds, max(greatest, 10*leastSeconds), plot.LogScale{}
	axis.Tick.Marker = plot.LogTicks{Prec: -1}
}

// countAxis has whole numbers as its marks.
func countAxis(axis *plot.Axis) {
	axis.Min, axis.Max = 0, math.Ceil(1.03*max(axis.Max, 1))
	axis.Tick.Marker = plot.TickerFunc(func(_, greatest float64) (ticks []plot.Tick) {
		step := 1
		for i := 0; greatest/float64(step) > 8; i++ {
			step = []int{2, 5, 10}[i%3] * int(math.Pow10(i/3))
		}
		for n := 0; n <= int(greatest); n += step {
			ticks = append(ticks, plot.Tick{Value: float64(n), Label: strconv.Itoa(n)})
		}
		return ticks
	})
}

func (r *Report) cactus() *plot.Plot {
	p := newPlot("instances solved", "seconds")
	// Rising curves leave the bottom right empty. Text that starts after its line survives a wider font.
	p.Legend.Left, p.Legend.XOffs, p.Legend.Padding = true, 0.38*plotWidth, 3
	longest := r.limit
	for i, run := range r.compared() {
		times := r.score(run, r.instances).times
		var points plotter.XYs
		for n, t := range times {
			if n%(1+len(times)/mostMarks) == 0 || n == len(times)-1 {
				points, longest = append(points, plotter.XY{X: float64(n + 1), Y: max(t, leastSeconds)}), max(longest, t)
			}
		}
		style := draw.LineStyle{Color: plotutil.DarkColors[i%len(plotutil.DarkColors)], Width: 1.5, Dashes: plotutil.Dashes(i / len(plotutil.DarkColors))}
		if run == virtualBest {
			style = draw.LineStyle{Color: color.Black, Width: 1, Dashes: plotutil.Dashes(2)}
		}
		line := &plotter.Line{XYs: points, LineStyle: style}
		p.Legend.Add(fmt.Sprintf("%s: %d", shortLabel(run), len(times)), line)
		if len(points) > 0 {
			p.Add(line, marks(points[len(points)-1:], style.Color))
		}
	}
	countAxis(&p.X)
	timeAxis(&p.Y, longest)
	return p
}

func marks(points plotter.XYs, tint color.Color) *plotter.Scatter {
	return &plotter.Scatter{XYs: points, GlyphStyle: draw.GlyphStyle{Color: tint, Radius: 2.2, Shape: draw.CircleGlyph{}}}
}

func (r *Report) scatterPlot() *plot.Plot {
	p := newPlot(shortLabel(r.scatter[0])+", seconds", shortLabel(r.scatter[1])+", seconds")
	edge := 2 * max(r.limit, 5*leastSeconds)
	place := func(run string, x *instance) float64 {
		if !r.solves(x.rows[run]) {
			return edge
		}
		// Marks that would hide each other get the same place, and are drawn once.
		const stepsInTen = 40
		return min(math.Pow(10, math.Round(stepsInTen*math.Log10(max(x.rows[run].Seconds, leastSeconds)))/stepsInTen), edge)
	}
	var points plotter.XYs
	drawn := map[plotter.XY]bool{}
	for _, x := range r.instances {
		point := plotter.XY{X: place(r.scatter[0], x), Y: place(r.scatter[1], x)}
		if x.rows[r.scatter[0]] != nil && x.rows[r.scatter[1]] != nil && !drawn[point] {
			points, drawn[point] = append(points, point), true
		}
	}
	corner, grey := plotter.XY{X: edge, Y: edge}, color.Gray{Y: 130}
	p.Add(
		&plotter.Line{XYs: plotter.XYs{{X: leastSeconds, Y: leastSeconds}, corner}, LineStyle: draw.LineStyle{Color: grey, Width: 0.7}},
		&plotter.Line{
			XYs:       plotter.XYs{{X: leastSeconds, Y: edge}, corner, {X: edge, Y: leastSeconds}},
			LineStyle: draw.LineStyle{Color: grey, Width: 0.7, Dashes: plotutil.Dashes(1)},
		},
		marks(points, color.NRGBA{R: 24, G: 90, B: 169, A: 170}),
	)
	timeAxis(&p.X, 1.3*edge)
	timeAxis(&p.Y, 1.3*edge)
	return p
}

func winsPlot(wins map[string][]*instance) *plot.Plot {
	p := newPlot("instances won", "")
	bars := &plotter.BarChart{Width: min(18, 180/vg.Length(len(wins))), Color: plotutil.DarkColors[2], Horizontal: true}
	var names []string
	for _, engine := range slices.Backward(mostWinsFirst(wins)) {
		names, bars.Values = append(names, display.Printable(engine)), append(bars.Values, float64(len(wins[engine])))
	}
	p.Add(bars)
	p.NominalY(names...)
	countAxis(&p.X)
	return p
}

// render returns a plot's svg element. The library escapes the text in it.
func render(p *plot.Plot) template.HTML {
	canvas := vgsvg.New(plotWidth, plotHeight)
	p.Draw(draw.Crop(draw.New(canvas), 4, -8, 4, -4))
	var document bytes.Buffer
	_, _ = canvas.WriteTo(&document) // a buffer takes everything
	_, element, _ := bytes.Cut(document.Bytes(), []byte("<svg"))
	return "<svg" + template.HTML(element)
}
