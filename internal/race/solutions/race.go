package solutions

import (
	"context"
	"time"

	"github.com/qrace/qrace/engines"
	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/qbf"
)

// firstPatience is how long a race may at first keep the only slot from the diagram.
const firstPatience = 200 * time.Millisecond

// raceFinder runs a race for each solution.
type raceFinder struct {
	*search
	region *region
}

func (r *raceFinder) find(values []qbf.Lit) bool {
	// The first race gets the formula itself, with any gates that it carries.
	f, held := r.Formula, r.meter.Held()
	if len(r.region.fixed)+len(r.region.blocking) > 0 {
		f = r.confine()
	}
	answer := r.decide(f)
	r.meter.Release(r.meter.Held() - held)
	if answer.Verdict != r.Player.Goal() {
		return false
	}
	copy(values, answer.Witness)
	for _, l := range r.region.fixed {
		values[l.Var()] = l
	}
	return true
}

func (r *raceFinder) close() {}

// decide leaves one job to the diagram. If there is only one, the two take turns; a race cannot be
// parked, so it starts again with more time.
func (s *search) decide(f *qbf.Formula) engines.Answer {
	for {
		work.Check(s.meter.Checkpoint())
		select {
		case <-s.rivalDone:
			return work.Must(s.Race(s.host.ctx, f, s.Jobs))
		default:
		}
		if s.Jobs > 1 {
			return work.Must(s.Race(s.host.ctx, f, s.Jobs-1))
		}
		turn, cancel := context.WithTimeout(s.host.ctx, s.patience)
		answer, err := s.Race(turn, f, 1)
		ended := turn.Err() != nil
		if cancel(); err == nil || !ended {
			return work.Must(answer, err)
		}
		s.patience *= 4
	}
}

// confine returns the formula in which the player wins only within the region. The outermost block
// stays as it is, with the fixed variables unused.
func (r *raceFinder) confine() *qbf.Formula {
	f, d := r.Formula, newDraft(r.meter, r.Formula)
	outer := f.Outermost().End
	for v := range outer {
		d.bind(r.Player, v)
	}
	// A universal player cannot be bound by clauses. Instead the opponent may point to a blocked cube
	// that the move is in, which excuses every clause.
	var excuse, pointers []int32
	if r.Player == qbf.ForAll {
		for range 1 + len(r.region.blocking) {
			pointers = append(pointers, d.fresh())
		}
		d.Quantify(qbf.Exists, pointers...)
		excuse = []int32{pointers[0]}
	}
	for v := outer; int(v) < f.NumVars(); v++ {
		d.bind(f.Quantifier(v), v)
	}

	fixed := newFixing(r.meter, outer, r.region.fixed)
	for clause := range f.Clauses() {
		if rest, open := fixed.apply(clause); open {
			d.add(rest, excuse...)
		}
	}
	for i, clause := range r.region.blocking {
		rest, _ := fixed.apply(clause)
		if r.Player == qbf.Exists {
			d.add(rest)
			continue
		}
		for _, l := range rest {
			d.add([]qbf.Lit{l.Not()}, -pointers[1+i])
		}
	}
	if r.Player == qbf.ForAll {
		pointers[0] = -pointers[0]
		d.add(nil, pointers...)
	}
	return work.Must(d.Formula())
}

// fixing puts values into clauses.
type fixing struct {
	meter  *work.Meter
	isTrue []bool // by literal of the outermost block
	rest   []qbf.Lit
}

func newFixing(meter *work.Meter, outer qbf.Var, lits []qbf.Lit) *fixing {
	f := &fixing{meter: meter, isTrue: work.Make[bool](meter, 2*int(outer))}
	for _, l := range lits {
		f.isTrue[l] = true
	}
	return f
}

// apply returns what is left of a clause, unless it is satisfied.
func (f *fixing) apply(clause []qbf.Lit) (rest []qbf.Lit, open bool) {
	f.meter.Tick(len(clause))
	f.rest = work.Grow(f.meter, f.rest[:0], len(clause))
	for _, l := range clause {
		switch outer := int(l) < len(f.isTrue); {
		case outer && f.isTrue[l]:
			return nil, false
		case !outer || !f.isTrue[l.Not()]:
			f.rest = append(f.rest, l)
		}
	}
	return f.rest, true
}
