package preprocess

import (
	"math/bits"
	"slices"

	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/internal/structure/gates"
	"github.com/qrace/qrace/qbf"
)

type knownGate struct {
	kind       gates.Kind
	output     qbf.Lit
	start, end uint32
}

// gateTable finds gates by kind and inputs. It takes no more once it is half full.
type gateTable struct {
	meter  *work.Meter
	slots  []uint32 // 1 + a place in gates, or 0
	gates  []knownGate
	inputs []qbf.Lit
}

// intern returns the first gate of the same function, which is gate itself if there was none.
func (t *gateTable) intern(gate gates.Gate) *knownGate {
	hash := uint64(gate.Kind)
	for _, l := range gate.Inputs {
		hash = (hash + uint64(l) + 1) * 0x9e3779b97f4a7c15
	}
	mask := uint64(len(t.slots) - 1)
	slot := hash >> 32 & mask
	for ; t.slots[slot] != 0; slot = (slot + 1) & mask {
		t.meter.Tick(2)
		known := &t.gates[t.slots[slot]-1]
		if known.kind == gate.Kind && slices.Equal(t.inputs[known.start:known.end], gate.Inputs) {
			return known
		}
	}
	if 2*len(t.gates) >= len(t.slots) {
		return nil
	}
	start := len(t.inputs)
	t.inputs = work.Append(t.meter, t.inputs, gate.Inputs...)
	t.gates = work.Append(t.meter, t.gates, knownGate{gate.Kind, gate.Output, uint32(start), uint32(len(t.inputs))})
	t.slots[slot] = uint32(len(t.gates))
	return &t.gates[len(t.gates)-1]
}

// mergeGates makes one variable of the outputs of equal gates, and goes on to the gates that they feed.
func (s *simplifier) mergeGates() {
	if !s.may(gateMerging) {
		return
	}
	table := gateTable{meter: s.meter, slots: work.Make[uint32](s.meter, 2<<bits.Len(uint(s.numClauses)))}
	var queue []qbf.Var
	waiting := work.Make[bool](s.meter, len(s.vars))
	wake := func(v qbf.Var) {
		if !waiting[v] && !s.levels[v].universal() {
			waiting[v], queue = true, work.Append(s.meter, queue, v)
		}
	}
	for v := range s.occurring {
		wake(v)
	}
	for next := 0; next < len(queue) && s.may(gateMerging); next++ {
		start, firstNew := s.meter.Ticks(), len(s.clauses)
		waiting[queue[next]] = false
		s.mergeWithTwin(&table, queue[next])
		for id := firstNew; id < len(s.clauses); id++ {
			for _, l := range s.lits(clauseID(id)) {
				wake(l.Var())
			}
		}
		s.chargeSince(gateMerging, start)
	}
	work.Free(s.meter, queue)
	work.Free(s.meter, waiting)
	work.Free(s.meter, table.slots)
	work.Free(s.meter, table.gates)
	work.Free(s.meter, table.inputs)
}

// mergeWithTwin may meet a gate whose clauses have changed since. It still follows from the
// formula, so long as its output has not been replaced.
func (s *simplifier) mergeWithTwin(table *gateTable, v qbf.Var) {
	if s.pairCount(v) > mostPairs {
		return
	}
	s.gatherClauses(v, s.levels[v])
	for gate := range s.gates.finder.Gates(v, s.gates.clauses) {
		twin := table.intern(gate)
		switch {
		case twin == nil || twin.output == gate.Output:
		case s.occurrenceCount(twin.output.Var()) == 0:
			twin.output = gate.Output
		default:
			s.equate(gateMerging, []qbf.Lit{twin.output, gate.Output})
			twin.output = s.aliases[twin.output]
			s.applyAliases()
			return
		}
	}
}
