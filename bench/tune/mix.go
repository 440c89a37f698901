package tune

import (
	"maps"
	"math"
	"slices"

	"github.com/qrace/qrace/internal/race/plan"
	"github.com/qrace/qrace/internal/race/profile"
)

const (
	// insurance is the default plan's share, for instances unlike those seen in training.
	insurance = 0.15
	mostSlots = 5
)

// mix deals equal slots of time, each to the candidate that lowers the predicted score most.
// The members have one entry for each slot.
func (s *search) mix() (mixed *profile.Profile, members []*candidate) {
	for least := math.Inf(1); len(members) < mostSlots; {
		var next *candidate
		for _, c := range s.pool {
			if len(c.times) == 0 || slices.ContainsFunc(members, c.clashes) {
				continue
			}
			if score := s.predict(append(slices.Clone(members), c)); score < least {
				next, least = c, score
			}
		}
		if next == nil {
			break
		}
		members = append(members, next)
	}
	mixed = &profile.Profile{DefaultShare: insurance}
	for i, c := range members {
		if slices.Index(members, c) == i {
			mixed.Racers = append(mixed.Racers, s.withShare(c, math.Round(shareOf(c, members)*1000)/1000))
		}
		if c.racer.Form != plan.AsRead {
			mixed.Preprocess = c.preprocessing
		}
	}
	return mixed, members
}

// clashes tells that two candidates cannot share a profile, which has one preprocessor.
func (c *candidate) clashes(other *candidate) bool {
	return c.racer.Form != plan.AsRead && other.racer.Form != plan.AsRead && !maps.Equal(c.preprocessing, other.preprocessing)
}

func shareOf(c *candidate, members []*candidate) (share float64) {
	for _, member := range members {
		if member == c {
			share += (1 - insurance) / float64(len(members))
		}
	}
	return share
}

// predict sums roots of PAR-2, so that one lucky run does not outweigh all other instances.
func (s *search) predict(members []*candidate) float64 {
	return s.meanOver(func(instance string) float64 { return math.Sqrt(s.par2(s.timeIn(members, instance))) })
}

func (s *search) predictedPAR2(members []*candidate) float64 {
	return s.meanOver(func(instance string) float64 { return s.par2(s.timeIn(members, instance)) })
}

func (s *search) defaultPAR2() float64 {
	return s.meanOver(func(instance string) float64 { return s.par2(s.byDefault[instance]) })
}

// meanOver takes the training instances that are not trivial.
func (s *search) meanOver(score func(instance string) float64) (mean float64) {
	instances := slices.Concat(s.solved, s.unsolved)
	for _, instance := range instances {
		mean += score(instance)
	}
	return mean / float64(max(len(instances), 1))
}

// timeIn predicts that of a mix.
func (s *search) timeIn(members []*candidate, instance string) float64 {
	seconds := s.byDefault[instance] / insurance
	for _, c := range members {
		seconds = min(seconds, c.time(instance)/min(shareOf(c, members)*float64(s.Jobs), 1))
	}
	return seconds
}
