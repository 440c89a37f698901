package learning

import (
	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/qbf"
)

// derivation is the constraint that conflict analysis is working on. It is always reduced.
// A merged secondary is held in both signs.
type derivation struct {
	player qbf.Quantifier
	holds  []bool // by literal
	// primaries keeps the resolved ones too; count, atLevel and atDepth are of those still held.
	primaries        []qbf.Lit
	count            int
	atLevel, atDepth []int32
	secondaries      []qbf.Lit
	// No primary, and no secondary, lies deeper than these.
	primaryDepth, secondaryDepth int32

	marks    []mark // by variable
	involved []qbf.Var
	judged   []qbf.Var
	learned  []qbf.Lit
}

type mark uint8

const (
	involvedMark mark = 1 << iota
	redundantMark
	neededMark
)

func newDerivation(meter *work.Meter, vars, blocks int) derivation {
	return derivation{
		holds:       work.Make[bool](meter, 2*vars),
		primaries:   work.Make[qbf.Lit](meter, vars)[:0],
		atLevel:     work.Make[int32](meter, vars+1),
		atDepth:     work.Make[int32](meter, blocks+1),
		secondaries: work.Make[qbf.Lit](meter, 2*vars)[:0],
		marks:       work.Make[mark](meter, vars),
		involved:    work.Make[qbf.Var](meter, vars)[:0],
		judged:      work.Make[qbf.Var](meter, vars)[:0],
		learned:     work.Make[qbf.Lit](meter, 2*vars)[:0],
	}
}

func (d *derivation) hold(l qbf.Lit) {
	d.holds[l] = true
	if v := l.Var(); d.marks[v] == 0 {
		d.marks[v] = involvedMark
		d.involved = append(d.involved, v)
	}
}

// merge adds the literals of a constraint, but for the true pivot of a reason, and reduces the result.
// A proved primary is resolved away on the spot.
func (s *Solver) merge(lits []qbf.Lit) {
	d, secondaries := &s.derivation, false
	s.meter.Tick(2 + len(lits))
	for _, l := range lits {
		if d.holds[l] {
			continue
		}
		if v := &s.vars[l.Var()]; v.owner != d.player {
			secondaries = true
		} else if !v.proved && s.states[l] == isFalse {
			d.hold(l)
			d.primaries = append(d.primaries, l)
			d.count++
			d.atLevel[v.level]++
			d.atDepth[v.depth]++
			d.primaryDepth = max(d.primaryDepth, v.depth)
		}
	}
	s.reduceDerivation()
	if !secondaries {
		return
	}
	for _, l := range lits {
		if v := &s.vars[l.Var()]; v.owner != d.player && v.depth <= d.primaryDepth && !d.holds[l] {
			d.hold(l)
			d.secondaries = append(d.secondaries, l)
			d.secondaryDepth = max(d.secondaryDepth, v.depth)
		}
	}
}

func (s *Solver) dropPrimary(l qbf.Lit) {
	d, v := &s.derivation, &s.vars[l.Var()]
	d.holds[l] = false
	d.count--
	d.atLevel[v.level]--
	d.atDepth[v.depth]--
}

// reduceDerivation drops the secondaries inside every primary. Those of block 0 stay, for the witness.
func (s *Solver) reduceDerivation() {
	d := &s.derivation
	before := d.primaryDepth
	for d.primaryDepth > 0 && d.atDepth[d.primaryDepth] == 0 {
		d.primaryDepth--
	}
	s.meter.Tick(int(before-d.primaryDepth) / 8)
	if d.secondaryDepth <= d.primaryDepth {
		return
	}
	s.meter.Tick(len(d.secondaries) / 2)
	kept := d.secondaries[:0]
	d.secondaryDepth = 0
	for _, l := range d.secondaries {
		if depth := s.vars[l.Var()].depth; depth <= d.primaryDepth {
			kept = append(kept, l)
			d.secondaryDepth = max(d.secondaryDepth, depth)
		} else {
			d.holds[l] = false
		}
	}
	d.secondaries = kept
}

// endDerivation reports the derivation to the observer and empties it.
func (s *Solver) endDerivation() {
	d := &s.derivation
	s.observer.Involved(d.involved)
	for _, l := range d.primaries {
		if d.holds[l] {
			s.dropPrimary(l)
		}
	}
	for _, l := range d.secondaries {
		d.holds[l] = false
	}
	for _, v := range d.involved {
		d.marks[v] = 0
	}
	for _, v := range d.judged {
		d.marks[v] = 0
	}
	d.primaries, d.secondaries, d.involved, d.judged = d.primaries[:0], d.secondaries[:0], d.involved[:0], d.judged[:0]
	d.primaryDepth, d.secondaryDepth = 0, 0
}
