package partition

import (
	"maps"
	"slices"

	"github.com/qrace/qrace/ddkernel"
	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/internal/structure/andgraph"
	"github.com/qrace/qrace/internal/structure/strategy"
)

// alternative is a state or a move, and where it is taken. In a list of them, always exactly one is.
type alternative[T slot | uint32] struct {
	which T
	when  edge
}

// tracker is the automata as a circuit that reads whole moves, up to a cut.
type tracker struct {
	*automata
	*strategy.Strategy
	cut
	// states has, by automaton, those that the winner's moves can lead to.
	states [][]alternative[slot]
}

func newTracker(m *automata, s *strategy.Strategy) *tracker {
	t := &tracker{automata: m, Strategy: s, cut: m.firstCut()}
	for i, f := range m.functions {
		first := t.starts[i]
		if f == ddkernel.False {
			first = dead
		}
		t.states = append(t.states, []alternative[slot]{{first, andgraph.True}})
	}
	return t
}

// anyOf returns where one of the wanted alternatives is taken. A set and its complement share their gates.
func anyOf[T slot | uint32](s *strategy.Strategy, all []alternative[T], wanted func(T) bool) edge {
	in, out := make([]edge, 0, 8), make([]edge, 0, 8)
	for _, a := range all {
		if wanted(a.which) {
			in = append(in, a.when)
		} else {
			out = append(out, a.when)
		}
	}
	s.Graph.Meter().Tick(1 + len(all)/2)
	if len(out) < len(in) || len(out) == len(in) && wanted(all[0].which) {
		return s.Or(out...).Not()
	}
	return s.Or(in...)
}

// advanceTo passes one step. If that is the winner's, moves has what it may play.
func (t *tracker) advanceTo(to cut, moves []alternative[uint32]) {
	next, inputs := t.successors(t.cut, to), t.read[t.before:to.before]
	defer work.Free(t.meter, next)
	isPlayed := func(wanted func(uint32) bool) edge { return anyOf(t.Strategy, moves, wanted) }
	if moves == nil {
		for value := range uint32(1) << len(inputs) {
			moves = append(moves, alternative[uint32]{which: value})
		}
		isPlayed = func(wanted func(uint32) bool) edge { return t.decode(inputs, 0, 0, wanted) }
	}
	for i, states := range t.states {
		ways := map[slot][]edge{}
		for _, from := range states {
			target := func(value uint32) slot { return next[int(value)*t.slots()+int(from.which)] }
			for _, st := range targets(moves, target) {
				ways[st] = append(ways[st], t.And(from.when, isPlayed(func(value uint32) bool { return target(value) == st })))
				t.meter.Tick(2 * len(moves))
			}
		}
		t.states[i] = nil
		for _, st := range slices.Sorted(maps.Keys(ways)) {
			t.states[i] = append(t.states[i], alternative[slot]{st, t.Or(ways[st]...)})
		}
	}
	t.cut = to
}

func targets(moves []alternative[uint32], target func(uint32) slot) []slot {
	all := make([]slot, len(moves))
	for i, move := range moves {
		all[i] = target(move.which)
	}
	slices.Sort(all)
	return slices.Compact(all)
}

// decode returns where the inputs have a wanted value, given that of those before one bit.
func (t *tracker) decode(inputs []input, bit int, value uint32, wanted func(uint32) bool) edge {
	switch {
	case bit < len(inputs):
		return t.Ite(strategy.Input(inputs[bit].variable.Pos()), t.decode(inputs, bit+1, value|1<<bit, wanted), t.decode(inputs, bit+1, value, wanted))
	case wanted(value):
		return andgraph.True
	}
	return andgraph.False
}
