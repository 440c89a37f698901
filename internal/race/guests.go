package race

import (
	"errors"
	"slices"
	"strings"

	"github.com/qrace/qrace/engines"
	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/internal/check/claims"
	"github.com/qrace/qrace/internal/race/plan"
	"github.com/qrace/qrace/internal/race/profile"
	"github.com/qrace/qrace/internal/race/source"
	"github.com/qrace/qrace/qbf"
)

// guestShare is each guest's, beside the 1 of qrace's own engines in the default plan.
const guestShare = 0.5

func (s *Setup) isGuest(name string) bool { return s.SourceOf(name).Kind == source.External }

func (s *Setup) hasGuest(name string) bool {
	return slices.ContainsFunc(s.Guests, func(e engines.Engine) bool { return e.Name == name })
}

// present returns a profile without the guests that this run has not brought. If nobody is left, the default plan runs.
func (s *Setup) present(p *profile.Profile) *profile.Profile {
	var absent []string
	kept := *p
	kept.Racers = slices.DeleteFunc(slices.Clone(p.Racers), func(r profile.Racer) bool {
		if r.Guest && !s.hasGuest(r.Engine) {
			absent = append(absent, r.Engine)
			return true
		}
		return false
	})
	if len(absent) > 0 {
		s.warnAbsent.Do(func() {
			s.Log.Warn().Msgf("%s: racing without %s, which this run was not given", p.File, strings.Join(absent, ", "))
		})
	}
	if len(kept.Racers) == 0 {
		kept.DefaultShare = 1
	}
	return &kept
}

// guestEntries returns the default plan's racers for the guests that are not among some others.
func (s *Setup) guestEntries(named []plan.Entry, modelPart float64) (entries []plan.Entry) {
	for _, guest := range s.Guests {
		if modelPart > 0 && !slices.ContainsFunc(named, func(e plan.Entry) bool { return e.Engine == guest.Name }) {
			entries = append(entries, plan.Entry{
				Racer: plan.Racer{Engine: guest.Name, Form: plan.AsRead}, Claim: plan.Claim{Fixed: guestShare * modelPart}, Why: "a guest",
			})
		}
	}
	return entries
}

// askGuest holds a guest to the contract, as far as its answer shows.
func askGuest(guest engines.Engine, on *Form, task engines.Task) engines.Answer {
	answer := guest.Solve(task)
	if answer.Verdict != qbf.True && answer.Verdict != qbf.False {
		work.Check(errors.New("it gave no verdict"))
	}
	answer.Strategy = nil
	if !task.WitnessDue(answer.Verdict) {
		answer.Witness = nil
	} else if !claims.IsWhole(task.Formula.Outermost(), answer.Witness) {
		work.Check(errors.New("its witness does not have one literal for each variable of the outermost block, in order"))
	}
	if !task.Witness {
		return answer
	}
	return on.Lift(answer)
}
