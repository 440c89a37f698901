package plan

import (
	"cmp"
	_ "embed" // for the default model
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strings"
)

//go:embed model.json
var fitted string

// mostDeviations bounds what the model extrapolates on a formula unlike any that it was fitted to.
const mostDeviations = 2.5

// Model gives each racer the weight exp(bias + slopes·inputs), from the probe of the racer's form.
type Model struct {
	Scales []Scale `json:"scales"`
	Rules  []Rule  `json:"rules"`
}

// Scale is how one input was spread over the formulas that the model was fitted to.
type Scale struct {
	Input     string  `json:"input"`
	Mean      float64 `json:"mean"`
	Deviation float64 `json:"deviation"`
}

// Rule is one racer's part of a model.
type Rule struct {
	Racer  Racer     `json:"racer"`
	Bias   float64   `json:"bias"`
	Slopes []float64 `json:"slopes"`
}

// Default returns the model that is built in. The command in the folder refit makes it.
func Default() Model {
	var m Model
	if err := json.Unmarshal([]byte(fitted), &m); err != nil {
		panic(err)
	}
	return m
}

// Standardise returns a probe's inputs as deviations from their means.
func (m Model) Standardise(p Probe) []float64 {
	x := make([]float64, len(m.Scales))
	for i, input := range p.Inputs() {
		x[i] = max(-mostDeviations, min(mostDeviations, (input.Value-m.Scales[i].Mean)/m.Scales[i].Deviation))
	}
	return x
}

// Score returns the logarithm of the racer's weight.
func (r Rule) Score(x []float64) float64 {
	score := r.Bias
	for i, slope := range r.Slopes {
		score += slope * x[i]
	}
	return score
}

// Entries returns the racers for a form.
func (m Model) Entries(form Form, p Probe) []Entry {
	// Without universals the SAT core does all that search can. Diagrams may still beat it on parity
	// and counting, but only before preprocessing has blurred the structure.
	if p.Universals == 0 && form != AsRead {
		return nil
	}
	x := m.Standardise(p)
	var entries []Entry
	for _, rule := range m.Rules {
		if rule.Racer.Form == form {
			entries = append(entries, Entry{Racer: rule.Racer, Claim: Claim{Weight: math.Exp(rule.Score(x))}, Why: m.reasons(rule, x)})
		}
	}
	return entries
}

// reasons names the inputs that moved a racer's weight most.
func (m Model) reasons(rule Rule, x []float64) string {
	const mostReasons, leastEffect = 3, 0.2
	order := make([]int, len(x))
	for i := range order {
		order[i] = i
	}
	effect := func(i int) float64 { return rule.Slopes[i] * x[i] }
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(math.Abs(effect(b)), math.Abs(effect(a))) })
	reasons := []string{fmt.Sprintf("base %.2g", math.Exp(rule.Bias))}
	for _, i := range order[:mostReasons] {
		level := "high"
		if x[i] < 0 {
			level = "low"
		}
		if math.Abs(effect(i)) >= leastEffect {
			reasons = append(reasons, fmt.Sprintf("x%.2g for %s %s", math.Exp(effect(i)), level, m.Scales[i].Input))
		}
	}
	return strings.Join(reasons, ", ")
}
