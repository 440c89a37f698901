package plan

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
)

// Estimate is the model's view of one racer on one form. It never changes.
type Estimate struct {
	probe             *Probe
	informed, general judgement
}

// Weight is a racer's chance to be the first to finish, on the scale of the other racers' weights.
type Weight struct {
	// Informed is by the form's features and the racer's trace, and General by the trace and a few coarse features.
	Informed, General float64
}

// Weight judges the racer by its trace so far.
func (e *Estimate) Weight(t *Trace) Weight { return Weight{e.informed.weight(t), e.general.weight(t)} }

// judgement is one model's part in an estimate.
type judgement struct {
	rule   *Rule
	scales Scales
	probe  []float64
	listen Listen
}

// effect is one input's part in the logarithm of a weight.
type effect struct {
	input        string
	value, slope float64
}

func (e effect) size() float64 { return e.value * e.slope }

func (e *judgement) effects(t *Trace) (base float64, effects []effect) {
	effects = make([]effect, 0, len(e.probe)+len(e.listen.Slopes))
	for i, x := range e.probe {
		effects = append(effects, effect{e.scales[i].Input, x, e.rule.Slopes[i]})
	}
	if t.marks == 0 {
		return e.rule.Bias + e.listen.Untried, effects
	}
	for i, x := range e.listen.Scales.Standardise(t.Inputs()) {
		effects = append(effects, effect{e.listen.Scales[i].Input, x, e.listen.Slopes[i]})
	}
	return e.rule.Bias, effects
}

func (e *judgement) weight(t *Trace) float64 {
	score, effects := e.effects(t)
	for _, effect := range effects {
		score += effect.size()
	}
	return math.Exp(score)
}

// Why names the inputs that moved the weight most.
func (e *Estimate) Why(t *Trace, isFamiliar bool) string {
	const mostReasons, leastEffect = 3, 0.2
	judge := &e.general
	if isFamiliar {
		judge = &e.informed
	}
	base, effects := judge.effects(t)
	slices.SortStableFunc(effects, func(a, b effect) int { return cmp.Compare(math.Abs(b.size()), math.Abs(a.size())) })
	reasons := []string{fmt.Sprintf("base %.2g", math.Exp(base))}
	for _, effect := range effects[:min(mostReasons, len(effects))] {
		level := "high"
		if effect.value < 0 {
			level = "low"
		}
		if math.Abs(effect.size()) >= leastEffect {
			reasons = append(reasons, fmt.Sprintf("x%.2g for %s %s", math.Exp(effect.size()), level, effect.input))
		}
	}
	return strings.Join(reasons, ", ")
}
