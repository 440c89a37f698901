package main

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/optimize"
	"gonum.org/v1/gonum/stat"

	"github.com/qrace/qrace/internal/race/plan"
	"github.com/qrace/qrace/internal/solver/propositional"
)

const (
	// patience is a time, in seconds, below which being quicker is worth little.
	patience = 0.1
	// These pull the parameters to 0. Few families are known, so an engine's racers share most of their slopes.
	biasPenalty, enginePenalty, formPenalty, racerPenalty = 0.1, 1.5, 1.5, 3
	// familyWeight is what each family counts for beside the penalties, however many instances it has.
	familyWeight = 10
)

// example is one instance as the fit sees it.
type example struct {
	weight float64
	// inputs and starts are by stage: the form's inputs, and the time until it is there.
	inputs [][]float64
	starts []float64
	// speeds are by racer: one over its time, or 0.
	speeds []float64
	// racing is by racer too: its form was made, and it did not turn that down.
	racing []bool
	// rival is one over the time in which the race ends whatever the model does.
	rival float64
}

// fitter finds the model under which races end soonest, in the mean of the logarithm of their times.
// Its parameters are rows of slopes, each with a bias in front: a row for each racer, engine and form.
// A racer's rule is the sum of its three rows.
type fitter struct {
	model     plan.Model
	examples  []example
	rows      [][3]int // by racer
	penalties []float64
	width     int
}

func fit(racers []plan.Racer, instances []*instance) plan.Model {
	f := &fitter{model: plan.Model{Scales: scales(instances)}}
	f.width = 1 + len(f.model.Scales)
	rowOf := map[string]int{}
	row := func(name string, penalty float64) int {
		if _, known := rowOf[name]; !known {
			rowOf[name] = len(rowOf)
			f.penalties = append(append(f.penalties, biasPenalty), slices.Repeat([]float64{penalty}, f.width-1)...)
		}
		return rowOf[name] * f.width
	}
	for _, r := range racers {
		f.model.Rules = append(f.model.Rules, plan.Rule{Racer: r})
		f.rows = append(f.rows, [3]int{row(r.String(), racerPenalty), row(r.Engine, enginePenalty), row(string(r.Form), formPenalty)})
	}
	kinSizes := map[string]float64{}
	for _, x := range instances {
		kinSizes[x.kin()]++
	}
	for _, x := range instances {
		if e := f.example(x, familyWeight/kinSizes[x.kin()]); floats.Max(e.speeds) > 0 {
			f.examples = append(f.examples, e)
		}
	}
	problem := optimize.Problem{
		Func: func(p []float64) float64 { return f.loss(p, make([]float64, len(p))) },
		Grad: func(gradient, p []float64) { f.loss(p, gradient) },
	}
	// An error means that no step helps any more, and the result is still the best point.
	best, _ := optimize.Minimize(problem, make([]float64, len(f.penalties)), &optimize.Settings{MajorIterations: 60}, new(optimize.LBFGS))
	f.adopt(best.X)
	return f.model
}

func scales(instances []*instance) []plan.Scale {
	var all []plan.Scale
	for i, input := range new(plan.Probe).Inputs() {
		var values []float64
		for _, x := range instances {
			for _, s := range x.Stages {
				if s.Probe != nil {
					values = append(values, s.Probe.Inputs()[i].Value)
				}
			}
		}
		mean, deviation := stat.MeanStdDev(values, nil)
		all = append(all, plan.Scale{Input: input.Name, Mean: mean, Deviation: max(deviation, 0.01)})
	}
	return all
}

func (f *fitter) example(x *instance, weight float64) example {
	e := example{weight: weight, speeds: make([]float64, len(f.rows)), racing: make([]bool, len(f.rows))}
	elapsed := 0.0
	for at, s := range x.Stages {
		// Preprocessing shares the time with engines whose shares add up to 1.
		if elapsed += s.Seconds * (1 + plan.PreprocessingShare) / plan.PreprocessingShare; s.Decided {
			e.rival = max(e.rival, 1/elapsed)
			break
		}
		if s.Probe.Universals == 0 {
			e.rival = max(e.rival, 0.5/x.alone(plan.Racer{Engine: propositional.Name, Form: plan.Forms()[at]}))
			if at > 0 {
				break
			}
		}
		e.inputs, e.starts = append(e.inputs, f.model.Standardise(*s.Probe)), append(e.starts, elapsed)
	}
	for r, rule := range f.model.Rules {
		t := x.Runs[rule.Racer.String()]
		if e.racing[r] = t != unsuited && rule.Racer.Form.Stage() < len(e.inputs); e.racing[r] && t.decided() {
			e.speeds[r] = 1 / float64(t)
		}
	}
	return e
}

func (f *fitter) adopt(parameters []float64) {
	for r, rows := range f.rows {
		sum := make([]float64, f.width)
		for _, row := range rows {
			floats.Add(sum, parameters[row:row+f.width])
		}
		f.model.Rules[r].Bias, f.model.Rules[r].Slopes = sum[0], sum[1:]
	}
}

// loss returns the penalised loss, and fills in its gradient.
func (f *fitter) loss(parameters, gradient []float64) float64 {
	f.adopt(parameters)
	floats.MulTo(gradient, f.penalties, parameters)
	total := floats.Dot(gradient, parameters) / 2
	stages := make([]int, len(f.rows))
	for r, rule := range f.model.Rules {
		stages[r] = rule.Racer.Form.Stage()
	}
	for _, e := range f.examples {
		loss, byScore := f.exampleLoss(e, stages)
		total += e.weight * loss
		for r, slope := range byScore {
			if e.racing[r] {
				for _, row := range f.rows[r] {
					gradient[row] += e.weight * slope
					floats.AddScaled(gradient[row+1:row+f.width], e.weight*slope, e.inputs[stages[r]])
				}
			}
		}
	}
	return total
}

// exampleLoss returns the logarithm of the race's time, and its derivative by each racer's score.
// Adding up the racers' paces is a smooth stand-in for taking the first to finish.
func (f *fitter) exampleLoss(e example, stages []int) (float64, []float64) {
	parts := make([]float64, len(stages))
	for r, rule := range f.model.Rules {
		parts[r] = math.Inf(-1)
		if e.racing[r] {
			parts[r] = rule.Score(e.inputs[stages[r]])
		}
	}
	scale := floats.LogSumExp(parts)
	byPart, pace := make([]float64, len(parts)), e.rival
	for r, speed := range e.speeds {
		if parts[r] = math.Exp(parts[r] - scale); speed > 0 {
			share := parts[r] + plan.Floor(0)
			finish := e.starts[stages[r]] + 1/(speed*share)
			pace += 1 / finish
			byPart[r] = 1 / (finish * finish * speed * share * share)
		}
	}
	end := 1 / pace
	floats.Scale(-end/pace/(patience+end), byPart)
	mean := floats.Dot(byPart, parts)
	for r := range byPart {
		byPart[r] = parts[r] * (byPart[r] - mean)
	}
	return math.Log(patience + end), byPart
}
