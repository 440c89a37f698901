package portfolio

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/qrace/qrace/engines"
	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/internal/check/claims"
	"github.com/qrace/qrace/internal/race/plan"
	"github.com/qrace/qrace/internal/race/profile"
	"github.com/qrace/qrace/qbf"
)

// guestShare is each guest's, beside the 1 of qrace's own engines in the default plan.
const guestShare = 0.5

// checkGuests refuses guests that could be mistaken for one of qrace's own racers, or for each other.
func checkGuests(guests, own []engines.Engine) error {
	for i, guest := range guests {
		if err := profile.CheckGuestName(guest.Name, own); err != nil {
			return err
		}
		if slices.ContainsFunc(guests[:i], func(e engines.Engine) bool { return e.Name == guest.Name }) {
			return fmt.Errorf("two racers are named %q", guest.Name)
		}
		if guest.Solve == nil {
			return fmt.Errorf("engine %s has no Solve", guest.Name)
		}
	}
	return nil
}

func (c config) isGuest(name string) bool { return c.sourceOf(name).Kind == FromExternal }

func (c config) hasGuest(name string) bool {
	return slices.ContainsFunc(c.Guests, func(e engines.Engine) bool { return e.Name == name })
}

// present returns a profile without the guests that this run has not brought. If nobody is left, the default plan runs.
func (c config) present(p *profile.Profile) *profile.Profile {
	var absent []string
	kept := *p
	kept.Racers = slices.DeleteFunc(slices.Clone(p.Racers), func(r profile.Racer) bool {
		if r.Guest && !c.hasGuest(r.Engine) {
			absent = append(absent, r.Engine)
			return true
		}
		return false
	})
	if len(absent) > 0 {
		c.warnAbsent.Do(func() {
			c.Log.Warn().Msgf("%s: racing without %s, which this run was not given", p.File, strings.Join(absent, ", "))
		})
	}
	if len(kept.Racers) == 0 {
		kept.DefaultShare = 1
	}
	return &kept
}

// guestEntries returns the default plan's racers for the guests that are not among some others.
func (c config) guestEntries(named []plan.Entry, modelPart float64) (entries []plan.Entry) {
	for _, guest := range c.Guests {
		if modelPart > 0 && !slices.ContainsFunc(named, func(e plan.Entry) bool { return e.Engine == guest.Name }) {
			entries = append(entries, plan.Entry{
				Racer: plan.Racer{Engine: guest.Name, Form: plan.AsRead}, Claim: plan.Claim{Fixed: guestShare * modelPart}, Why: "a guest",
			})
		}
	}
	return entries
}

// askGuest holds a guest to the contract, as far as its answer shows.
func (r *race) askGuest(guest engines.Engine, on *form, task engines.Task) engines.Answer {
	task.Witness = task.Witness && !r.mayLackWitness
	answer := guest.Solve(task)
	if answer.Verdict != qbf.True && answer.Verdict != qbf.False {
		work.Check(errors.New("it gave no verdict"))
	}
	if answer.Strategy = nil; !task.WitnessDue(answer.Verdict) {
		answer.Witness = nil
	} else if !claims.IsWhole(task.Formula.Outermost(), answer.Witness) {
		work.Check(errors.New("its witness does not have one literal for each variable of the outermost block, in order"))
	}
	if !task.Witness {
		return answer
	}
	return on.lift(answer)
}

// withoutGuests leaves qrace's own engines.
func (c config) withoutGuests() config {
	c.Engines = slices.DeleteFunc(slices.Clone(c.Engines), c.isGuest)
	c.Guests, c.warnAbsent = nil, new(sync.Once)
	c.warnAbsent.Do(func() {})
	return c
}
