package tune

import (
	"fmt"
	"math"
	"slices"

	"github.com/qrace/qrace/bench/journal"
	"github.com/qrace/qrace/internal/race/profile"
)

const (
	repeats = 3
	// leastGain is the factor below which a difference counts as none.
	leastGain = 1.1
)

// pair is the PAR-2 of one repeat on one instance.
type pair struct{ byDefault, tuned float64 }

// validate runs both plans on the held-back instances, repeatedly as far as the budget goes.
func (s *search) validate(mixed *profile.Profile, held []string, outcome *Outcome) {
	held, pairs := s.shuffled(held), map[string][]pair{}
	open, unreadableBefore := slices.Clone(held), s.unreadable
	for repeat := range repeats {
		for group := range slices.Chunk(open, max(s.Parallel/2, 1)) {
			var trials []trial
			for _, instance := range group {
				trials = append(trials, trial{instance, defaultPlan(), s.timeout, repeat}, trial{instance, mixed, s.timeout, repeat})
			}
			rows := s.perform("validating", trials)
			for i := 0; i < len(rows); i += 2 {
				if instance := group[i/2]; rows[i].Failure != journal.BadInput {
					pairs[instance] = append(pairs[instance], pair{s.par2(timeOf(rows[i])), s.par2(timeOf(rows[i+1]))})
				}
			}
		}
		open = slices.DeleteFunc(open, func(instance string) bool { _, solved := s.verdicts[instance]; return !solved })
	}
	var samples [][]pair
	for _, instance := range held {
		// One that neither plan decides would only dilute the gain on the others.
		if _, isSolved := s.verdicts[instance]; isSolved && len(pairs[instance]) > 0 {
			samples = append(samples, pairs[instance])
		}
	}
	judge(samples, outcome)
	switch {
	case len(samples) > 0:
	case len(pairs) > 0:
		outcome.Reason = "neither plan decides a held-back instance within the time-out"
	case s.unreadable > unreadableBefore:
		outcome.Reason = "the held-back instances that were tried cannot be read"
	}
}

// judge accepts a gain that stands out from the repeats' spread, and that most instances share.
func judge(samples [][]pair, o *Outcome) {
	var variance float64
	wins, losses, count := 0, 0, float64(len(samples))
	for _, pairs := range samples {
		var mean pair
		n := float64(len(pairs))
		for _, p := range pairs {
			mean = pair{mean.byDefault + p.byDefault/n, mean.tuned + p.tuned/n}
		}
		gain := mean.byDefault - mean.tuned
		if n == 1 {
			// A single pair shows no spread, so assume a wide one.
			variance += gain * gain / 3
		} else {
			for _, p := range pairs {
				deviation := p.byDefault - p.tuned - gain
				variance += deviation * deviation / (n * (n - 1))
			}
		}
		if mean.byDefault > leastGain*mean.tuned+trivial/2 {
			wins++
		} else if mean.tuned > leastGain*mean.byDefault+trivial/2 {
			losses++
		}
		o.DefaultPAR2, o.TunedPAR2 = o.DefaultPAR2+mean.byDefault/count, o.TunedPAR2+mean.tuned/count
	}
	gain, standardError := o.DefaultPAR2-o.TunedPAR2, math.Sqrt(variance)/count
	switch o.HeldBack = len(samples); {
	case o.HeldBack == 0:
		o.Reason = "no held-back instance could be run within the budget"
	case o.DefaultPAR2 < leastGain*o.TunedPAR2:
		// Rounding up could show the very figure that was missed.
		o.Reason = fmt.Sprintf("the tuned plan is %.3f times as good, short of the %g needed", math.Floor(o.DefaultPAR2/o.TunedPAR2*1000)/1000, leastGain)
	case wins <= losses:
		o.Reason = fmt.Sprintf("the tuned plan must win on more held-back instances than it loses, but clearly wins on %d and loses on %d", wins, losses)
	case gain < 2*standardError:
		o.Reason = fmt.Sprintf("the gain of %.3f s in PAR-2 is less than twice its standard error of %.3f s", gain, standardError)
	default:
		o.Tuned, o.Reason = true, "the gain is beyond noise"
	}
}
