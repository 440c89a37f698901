package learning

import (
	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/qbf"
)

// Probe assumes literals of any block, one after the other, learns from every loss that follows, and takes
// the assumptions back. It needs the prefix's dependencies and complete propagation.
//
// If that has decided the formula, or asserted a literal at the present level or an earlier one, it reports
// progress, and propagation is due. Otherwise it returns what stood on the trail beyond the present level,
// which is valid until the next call.
//
// The order of decisions has no part in the soundness of a derivation. One that comes to an assumption
// without asserting anything is given up.
func (d *Driver) Probe(assumptions ...qbf.Lit) (implied []qbf.Lit, progress bool) {
	level, size := len(d.levels), len(d.trail)
	d.probing, d.order.phases.frozen = true, true
	for _, l := range assumptions {
		if !d.Assigned(l.Var()) && !d.assume(l, level) {
			break
		}
	}
	progress = d.verdict != qbf.Unknown || len(d.levels) <= level && d.propagated < len(d.trail)
	d.implied = d.implied[:0]
	if !progress {
		d.implied = work.Append(d.meter, d.implied, d.trail[size:]...)
		d.backtrack(int32(level))
	}
	d.probing, d.order.phases.frozen = false, false
	return d.implied, progress
}

// assume reports whether l stands after propagation. If not, it goes on propagating and learning for as
// long as the search is beyond the level of the probe.
func (d *Driver) assume(l qbf.Lit, level int) bool {
	d.levels = append(d.levels, uint32(len(d.trail)))
	d.assign(l, noRef)
	stands := true
	for d.verdict == qbf.Unknown && len(d.levels) > level && !d.Propagate() {
		stands = false
	}
	return stands
}
