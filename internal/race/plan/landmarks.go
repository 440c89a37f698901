package plan

import (
	"math"
	"slices"
)

// A formula is familiar within familiarDistance of a landmark. Members of one family seldom lie further apart,
// and those of two encoders seldom nearer.
const familiarDistance = 0.9

// Place is where a formula lies, in deviations of the inputs that do not vary from run to run.
type Place []float64

// PlaceOf takes the probe of a formula as read.
func (m Model) PlaceOf(p Probe) (place Place) {
	for i, input := range p.Inputs()[:len(m.Scales)] {
		if !slices.Contains([]string{"treewidth", "inside_out_width", "growth"}, input.Name) {
			place = append(place, (input.Value-m.Scales[i].Mean)/m.Scales[i].Deviation)
		}
	}
	return place
}

// Distance returns that to the nearest landmark.
func (m Model) Distance(place Place) float64 {
	least := math.Inf(1)
	for _, landmark := range m.Landmarks {
		var squares float64
		for i, x := range landmark {
			squares += (x - place[i]) * (x - place[i])
		}
		least = min(least, squares)
	}
	return math.Sqrt(least)
}

// Knows reports whether a formula is like those that the model was fitted to. Elsewhere its features only mislead.
func (m Model) Knows(p Probe) bool { return m.Distance(m.PlaceOf(p)) < familiarDistance }
