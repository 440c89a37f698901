// Package counters declares an engine's statistics in one table, from which they are both listed and read.
package counters

import (
	"github.com/qrace/qrace/engines"
	"github.com/qrace/qrace/internal/base/work"
)

// Table has the counters that can be read from a state of type S. The first best shows how the work goes.
type Table[S any] []Row[S]

// Row is one counter.
type Row[S any] struct {
	engines.Counter
	read func(S) int64
}

// New describes a counter. It is read at checkpoints, so read may use only what is valid in the middle of a step.
func New[S any](name, help string, read func(S) int64) Row[S] {
	return Row[S]{engines.Counter{Name: name, Help: help}, read}
}

// List returns the rows for [engines.Engine.Counters].
func (t Table[S]) List() []engines.Counter {
	list := make([]engines.Counter, len(t))
	for i, row := range t {
		list[i] = row.Counter
	}
	return list
}

// Show lets a meter read the counters of a state.
func (t Table[S]) Show(meter *work.Meter, state S) {
	meter.Count(func(into work.Counts) {
		for _, row := range t {
			into[row.Name] = row.read(state)
		}
	})
}
