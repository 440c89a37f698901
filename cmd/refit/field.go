package main

import (
	"cmp"
	"math"
	"slices"

	"github.com/qrace/qrace/internal/race/plan"
	"github.com/qrace/qrace/internal/solver/propositional"
)

// noRule is the rule of the SAT core, whose share is fixed.
const noRule = -1

// lane is one racer of a recorded race.
type lane struct {
	*run
	rule      int
	engine    string
	stage     int // whose probe it reads
	guarantee plan.Guarantee
	// need is its own time to a verdict, or infinity. For the preprocessor it includes what must follow.
	need float64
	// traces are the model's inputs at each mark that was recorded.
	traces [][]plan.Input
	causes []bool // likewise
}

// field is an instance as the plan meets it.
type field struct {
	*instance
	lanes []*lane
}

// downstreamFactor is how much longer than its own need a racer takes to finish once its form is made.
const downstreamFactor = 4.0

func newField(x *instance, racers []plan.Racer) *field {
	f, taken := &field{instance: x}, map[*run]*lane{}
	for at, s := range x.Stages {
		if s.Probe == nil {
			break
		}
		for rule, racer := range slices.Concat(racers, []plan.Racer{{Engine: propositional.Name, Form: plan.Forms()[at]}}) {
			if racer.Reads() != plan.Forms()[at] {
				continue
			}
			guarantee := plan.GuaranteeOf(racer)
			racer.Form = x.formAt(at)
			r := x.Runs[racer.String()]
			switch racer.Engine {
			case plan.Preprocessor:
				r = &x.Stages[at+1].run
			case propositional.Name:
				rule = noRule
			}
			if r == nil {
				continue
			}
			if taken[r] == nil {
				taken[r] = newLane(r, rule, racer.Engine, at)
				f.lanes = append(f.lanes, taken[r])
			}
			taken[r].guarantee = cmp.Or(taken[r].guarantee, guarantee)
		}
	}
	for _, maker := range slices.Backward(f.lanes) {
		for _, l := range f.lanes {
			if maker.End == made && l.stage == maker.stage+1 {
				factor := downstreamFactor
				if l.End == made {
					factor = 1
				}
				maker.need = min(maker.need, maker.Seconds+factor*l.need)
			}
		}
	}
	return f
}

func newLane(r *run, rule int, engine string, stage int) *lane {
	l := &lane{run: r, rule: rule, engine: engine, stage: stage, need: math.Inf(1)}
	if r.End == decided {
		l.need = max(r.Seconds, 1e-4)
	}
	var trace plan.Trace
	for _, reading := range r.Trace {
		trace.Add(reading.forPlan())
		l.traces, l.causes = append(l.traces, trace.Inputs()), append(l.causes, trace.ShowsCause(engine))
	}
	return l
}

// inputsAfter returns the inputs after so many marks, or nil. Past the record only the time moves, since readings
// that stood still would give away that the racer is not the winner.
func (l *lane) inputsAfter(marks int) []plan.Input {
	if marks == 0 || len(l.traces) == 0 {
		return nil
	}
	inputs := slices.Clone(l.traces[min(marks, len(l.traces))-1])
	inputs[0].Value = float64(marks)
	return inputs
}

func (l *lane) showsCauseAfter(marks int) bool {
	return min(marks, len(l.causes)) > 0 && l.causes[min(marks, len(l.causes))-1]
}

// alone returns the time that a lane takes to a verdict by itself, with the making of its form.
func (f *field) alone(l *lane) float64 {
	if l.End != decided {
		return math.Inf(1)
	}
	return f.making(l.stage) + l.Seconds
}

func (f *field) best() float64 {
	best := math.Inf(1)
	for _, l := range f.lanes {
		best = min(best, f.alone(l))
	}
	return best
}
