package main

import (
	"math"
	"time"

	"github.com/qrace/qrace/internal/race/plan"
)

// policy names the racers of a measured form.
type policy func(plan.Form, plan.Probe) []plan.Entry

// lane is one goroutine of a simulated race.
type lane struct {
	name       string
	claim      plan.Claim
	used, need float64
	// then is what follows when it has had the time that it needs; nil means a verdict.
	then func()
}

// simulation replays a race from recorded times, with time shared as finely as water. A racer that
// was stopped without a verdict is taken never to find one.
type simulation struct {
	*instance
	policy policy
	limit  float64
	lanes  []*lane
}

// simulate returns the wall time of the race, or infinity if it is past the limit.
func (x *instance) simulate(p policy, cores int, limit float64) float64 {
	s := &simulation{instance: x, policy: p, limit: limit}
	s.open(0)
	for elapsed := 0.0; elapsed < limit; {
		step := max(elapsed/50, 1e-4)
		s.advance(step, cores, elapsed)
		elapsed += step
		for _, l := range s.lanes {
			if l.used < l.need || l.claim == (plan.Claim{}) {
				continue
			}
			if l.then == nil {
				return elapsed
			}
			l.claim = plan.Claim{}
			l.then()
		}
	}
	return math.Inf(1)
}

func (s *simulation) open(at int) {
	form, probe := plan.Forms()[at], *s.Stages[at].Probe
	s.enter(at, plan.Opener(form, probe.Universals == 0, 1))
	if at+1 < len(s.Stages) {
		next := &lane{claim: plan.Claim{Fixed: plan.PreprocessingShare}, need: s.Stages[at+1].Seconds}
		if !s.Stages[at+1].Decided {
			next.then = func() { s.open(at + 1) }
		}
		s.lanes = append(s.lanes, next)
	}
	// Measuring is charged its whole budget.
	s.lanes = append(s.lanes, &lane{claim: plan.Claim{Fixed: plan.MeasuringShare}, need: s.limit / 100, then: func() {
		for _, e := range s.policy(form, probe) {
			s.enter(at, e)
		}
	}})
}

func (s *simulation) enter(at int, e plan.Entry) {
	need := math.Inf(1)
	if t := s.Runs[e.String()]; t.decided() {
		need = float64(t)
	} else if t == unsuited {
		return
	}
	for s.Stages[at].Same {
		at--
	}
	e.Form = plan.Forms()[at]
	name := e.String()
	for _, twin := range s.lanes {
		if twin.name == name {
			twin.claim, twin.need = twin.claim.Add(e.Claim), min(twin.need, need)
			return
		}
	}
	s.lanes = append(s.lanes, &lane{name: name, claim: e.Claim, need: need})
}

// advance gives the cores' time to the lanes that are furthest behind their shares, one core each at most.
func (s *simulation) advance(step float64, cores int, elapsed float64) {
	claims := make([]plan.Claim, len(s.lanes))
	for i, l := range s.lanes {
		claims[i] = l.claim
	}
	shares := plan.Shares(claims, 1, time.Duration(elapsed*float64(time.Second)))
	gain := func(i int, level float64) float64 { return min(max(level*shares[i]-s.lanes[i].used, 0), step) }
	low, high := 0.0, 1e3*(elapsed+step)
	for range 30 {
		level, total := (low+high)/2, 0.0
		for i := range shares {
			total += gain(i, level)
		}
		if total < step*float64(cores) {
			low = level
		} else {
			high = level
		}
	}
	for i, l := range s.lanes {
		l.used += gain(i, low)
	}
}
