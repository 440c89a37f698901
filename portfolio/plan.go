package portfolio

import (
	"github.com/qrace/qrace/features"
	"github.com/qrace/qrace/internal/option"
	"github.com/qrace/qrace/internal/propositional"
)

// entry is one racer of a plan. It gets time in proportion to its share.
type entry struct {
	engine   string
	share    float64
	settings option.Settings
}

// openers returns the racers that start on a form without waiting for its features.
func (c config) openers(f *form) []entry {
	switch {
	case len(c.Engines) > 0:
		entries := make([]entry, len(c.Engines))
		for i, name := range c.Engines {
			entries[i] = entry{engine: name, share: 4}
		}
		return entries
	case propositional.Is(f.formula):
		return []entry{{engine: propositional.Name, share: 16}}
	case f.name == AsRead && !c.NoPreprocess, f.name == Light:
		return []entry{{engine: "expansion", share: 2}}
	default:
		return []entry{{engine: "expansion", share: 4}}
	}
}

// plansByFeatures reports whether anyone joins the openers on a form, so that it is worth measuring.
func (c config) plansByFeatures(form Form) bool { return len(c.Engines) == 0 && form != Gentle }

// plan returns the racers that join the openers on a form.
func plan(form Form, measured features.Features) []entry {
	elimination := eliminationShare(measured)
	if measured.Universals == 0 {
		if form != AsRead {
			return nil
		}
		// Diagrams decide narrow parity and counting problems that are hard for resolution.
		return []entry{{engine: "qbdd", share: elimination / 2}}
	}
	// Engines that go block by block come into their own on deep prefixes.
	search := 1.5
	if measured.Alternations > 2 {
		search = 2.5
	}
	switch form {
	case AsRead:
		return []entry{
			{engine: "qcdcl", share: search},
			{engine: "abstraction", share: search},
			{engine: "qbdd", share: elimination},
			{engine: "qmres", share: elimination / 2},
			{engine: "zqsat", share: elimination / 4},
		}
	case Light:
		return []entry{
			{engine: "abstraction", share: search / 2},
			{engine: "qcdcl", share: search / 2, settings: option.Settings{"dependencies": "learned"}},
			{engine: "qbdd", share: elimination / 2},
		}
	default:
		return []entry{
			{engine: "abstraction", share: 4},
			{engine: "qcdcl", share: search / 2},
		}
	}
}

// eliminationShare follows the width, in which the cost of elimination is at worst exponential.
func eliminationShare(measured features.Features) float64 {
	switch width := measured.InsideOutWidth; {
	case width <= 60:
		return 3
	case width <= 300:
		return 1.5
	default:
		return 0.5
	}
}
