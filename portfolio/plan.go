package portfolio

import (
	"github.com/qrace/qrace/features"
	"github.com/qrace/qrace/internal/option"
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
	case isPropositional(f.formula):
		return []entry{{engine: satCoreName, share: 16}}
	default:
		return []entry{{engine: "expansion", share: 4}}
	}
}

// plan returns the racers that join the openers on a form.
func plan(form Form, measured features.Features) []entry {
	if measured.Universals == 0 {
		return nil
	}
	entries := []entry{{engine: "abstraction", share: 3}}
	if form == AsRead {
		entries = append(entries, entry{engine: "qcdcl", share: 3}, entry{engine: "qmres", share: 1}, entry{engine: "qbdd", share: 1}, entry{engine: "zqsat", share: 0.5})
	}
	return entries
}
