package main

import (
	"cmp"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/qrace/qrace/internal/race/plan"
	"github.com/qrace/qrace/internal/race/schedule"
)

// policy is what a race asks of a model.
type policy struct {
	// weigh returns a lane's weight after so many marks.
	weigh func(f *field, l *lane, marks int) plan.Weight
	knows func(*field) bool
}

// policyOf weighs lanes as a race does.
func policyOf(m plan.Model) policy {
	general := *cmp.Or(m.General, &m)
	return policy{
		weigh: func(x *field, l *lane, marks int) plan.Weight {
			return plan.Weight{Informed: weightOf(m, x, l, marks), General: weightOf(general, x, l, marks)}
		},
		knows: func(x *field) bool { return m.Knows(*x.Stages[0].Probe) },
	}
}

func weightOf(m plan.Model, x *field, l *lane, marks int) float64 {
	rule, listen := m.Rules[l.rule], m.Engines[l.engine]
	score := rule.Bias + floats.Dot(rule.Slopes, m.Scales.Standardise(x.Stages[l.stage].Probe.Inputs()))
	if inputs := l.inputsAfter(marks); inputs != nil {
		return math.Exp(score + floats.Dot(listen.Slopes, listen.Scales.Standardise(inputs)))
	}
	return math.Exp(score + listen.Untried)
}

// runner is one goroutine of a simulated race. One without a lane measures a form.
type runner struct {
	*lane
	plan.Claim
	weighed           bool // its form is measured
	marks             int
	share, guaranteed float64
	used, until       float64 // it ends when it has had until
	busy, ended       bool
	then              func()
}

// simulation replays a race from the record, slice by slice. A racer that was cut short never finishes.
type simulation struct {
	*field
	policy     policy
	runners    []*runner
	now, spent float64
	isStrange  bool
	// observe, if set, is called each time that the race's time has doubled.
	observe func(*simulation)
}

// turn is a runner's slice on a core.
type turn struct {
	*runner
	seconds, end float64
}

// run returns the wall time of the race, or infinity if it is past the limit.
func (s *simulation) run(cores int, limit float64) float64 {
	s.open(0)
	var turns []turn
	for next := 0.01; s.now < limit; {
		for len(turns) < cores && s.neediest() != nil {
			r := s.neediest()
			slice := min(schedule.Slice(seconds(r.used)).Seconds(), r.until-r.used)
			r.busy, turns = true, append(turns, turn{r, slice, s.now + slice})
		}
		if len(turns) == 0 {
			break
		}
		first := 0
		for i, t := range turns {
			if t.end < turns[first].end {
				first = i
			}
		}
		t := turns[first]
		turns = slices.Delete(turns, first, first+1)
		if s.now = t.end; s.finish(t) && s.now < limit {
			return s.now
		}
		if s.observe != nil && s.now >= next {
			s.observe(s)
			next = 1.5 * s.now
		}
	}
	return math.Inf(1)
}

func seconds(s float64) time.Duration { return time.Duration(s * float64(time.Second)) }

func (s *simulation) neediest() (neediest *runner) {
	var earliest schedule.Turn
	for _, r := range s.runners {
		turn := schedule.TurnOf(seconds(r.used), seconds(s.spent), r.share, r.guaranteed)
		if !r.busy && !r.ended && (neediest == nil || turn.Compare(earliest) < 0) {
			neediest, earliest = r, turn
		}
	}
	return neediest
}

// finish ends a turn, and reports whether it gave the verdict.
func (s *simulation) finish(t turn) bool {
	r, marks := t.runner, t.marks
	r.busy, r.used = false, r.used+t.seconds
	s.spent += t.seconds
	for plan.Mark(r.marks) <= seconds(r.used) {
		r.marks++
	}
	if r.ended = r.used >= r.until-1e-9; r.ended {
		if r.lane != nil && r.End == decided {
			return true
		}
		if r.then != nil {
			r.then()
		}
	} else if r.marks == marks || !r.weighed {
		return false
	} else {
		s.judge(r)
	}
	s.reshare()
	return false
}

func (s *simulation) judge(r *runner) {
	r.Weight, r.Case = s.policy.weigh(s.field, r.lane, r.marks), r.caseAfter(r.marks)
}

func (s *simulation) open(at int) {
	var waiting []*runner
	for _, l := range s.lanes {
		if l.stage != at {
			continue
		}
		r := &runner{lane: l, until: math.Inf(1)}
		if l.End != "" {
			r.until = l.Seconds
		}
		if l.End == made {
			r.then = func() { s.open(at + 1) }
		}
		opener := plan.Opener(plan.Forms()[at], s.Stages[at].Probe.Universals == 0, 1)
		switch l.engine {
		case opener.Engine:
			r.Claim, s.runners = opener.Claim, append(s.runners, r)
		case plan.Preprocessor:
			r.Claim, s.runners = plan.MakerClaim(1), append(s.runners, r)
		}
		r.Guarantee = l.guarantee
		if l.rule != noRule {
			waiting = append(waiting, r)
		}
	}
	measuring := &runner{Claim: plan.Claim{Fixed: plan.MeasuringShare}, until: s.Stages[at].Measuring, then: func() {
		s.isStrange = s.isStrange || at == 0 && !s.policy.knows(s.field)
		for _, r := range waiting {
			if !slices.Contains(s.runners, r) {
				s.runners = append(s.runners, r)
			}
			r.weighed, r.Opening = true, 0
			s.judge(r)
		}
	}}
	s.runners = append(s.runners, measuring)
	s.reshare()
}

func (s *simulation) reshare() {
	claims := make([]plan.Claim, len(s.runners))
	for i, r := range s.runners {
		if !r.ended {
			claims[i] = r.Claim
		}
	}
	division := plan.Division{ModelPart: 1, Elapsed: seconds(s.now), IsFamiliar: !s.isStrange, IsContested: plan.IsContested(claims)}
	for i, share := range division.Shares(claims) {
		s.runners[i].share, s.runners[i].guaranteed = share, division.Guaranteed(claims[i])
	}
}
