package report

import (
	"fmt"

	"github.com/qrace/qrace/bench/internal/chart"
	"github.com/qrace/qrace/internal/base/display"
	"github.com/qrace/qrace/qbf"
)

type figure struct {
	// name is that of its exported files.
	name, title, caption string
	drawing              *chart.Drawing
}

func (r *Report) figures() []figure {
	figures := []figure{{"cactus", "Cactus plot", "The time within which each solver decides its n quickest instances. Further right is better.", r.cactus()}}
	if len(r.scatter) == 2 {
		caption := fmt.Sprintf("One mark for each instance that both ran. Above the diagonal, %s is quicker.", label(r.scatter[0]))
		figures = append(figures, figure{"scatter", "Scatter plot", caption, r.scatterPlot()})
	}
	stems := fileStems{}
	for _, run := range r.runs {
		if wins := r.wins(run); len(wins) > 0 {
			figures = append(figures, figure{"wins-" + stems.of(run), "Wins by engine: " + label(run), "Which racer gave the verdict.", winsPlot(wins)})
		}
	}
	return figures
}

func (r *Report) clock() chart.Clock {
	clock := chart.Clock{Unit: "wall seconds"}
	if r.options.ProcessorTime {
		clock.Unit = "processor seconds"
	}
	if r.limitStated {
		clock.Limit = r.limit
	}
	return clock
}

func (r *Report) cactus() *chart.Drawing {
	var curves []chart.Curve
	for _, run := range r.compared() {
		curves = append(curves, chart.Curve{Name: label(run), Times: r.score(run, r.instances).times, Bound: run == virtualBest})
	}
	return chart.Cactus(curves, r.clock())
}

func (r *Report) scatterPlot() *chart.Drawing {
	times := map[qbf.Verdict][][2]float64{}
	for _, x := range r.instances {
		if x.rows[r.scatter[0]] == nil || x.rows[r.scatter[1]] == nil {
			continue
		}
		pair, verdict := [2]float64{chart.NoVerdict, chart.NoVerdict}, qbf.Unknown
		for i, run := range r.scatter {
			if row := x.rows[run]; r.solves(row) {
				pair[i], verdict = r.time(row), row.Verdict
			}
		}
		times[verdict] = append(times[verdict], pair)
	}
	var clouds []chart.Cloud
	for _, verdict := range []qbf.Verdict{qbf.True, qbf.False, qbf.Unknown} {
		clouds = append(clouds, chart.Cloud{Name: fmt.Sprintf("%v: %d", verdict, len(times[verdict])), Times: times[verdict]})
	}
	return chart.Scatter([2]string{label(r.scatter[0]), label(r.scatter[1])}, clouds, r.clock())
}

func winsPlot(wins map[string][]*instance) *chart.Drawing {
	var bars []chart.Bar
	for _, engine := range mostWinsFirst(wins) {
		bars = append(bars, chart.Bar{Name: display.Printable(engine), Count: len(wins[engine])})
	}
	return chart.Bars(bars, "instances won")
}
