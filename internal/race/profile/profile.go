// Package profile reads and writes profiles, the plans that users keep for their families of formulas,
// and picks the one that suits a formula.
package profile

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/qrace/qrace/engines"
	"github.com/qrace/qrace/internal/base/option"
	"github.com/qrace/qrace/internal/race/plan"
	"github.com/qrace/qrace/internal/race/source"
	"github.com/qrace/qrace/internal/solver/preprocess"
)

// Profile is a plan for one family.
type Profile struct {
	// File is where it was read from.
	File string
	// DefaultShare is the share of the default plan, on the scale of the racers' shares.
	DefaultShare float64
	Racers       []Racer
	Preprocess   option.Settings
	// Family describes the formulas that it is for. Without it, it is never picked from a folder.
	Family Family
}

// Racer is a racer with its share.
type Racer struct {
	plan.Racer
	Share float64
	// Guest tells that the engine is none of qrace's. The run must bring it: a profile has only its name.
	Guest bool
}

// Parts returns the racers as a plan's entries, and the default plan's part. They add up to 1.
func (p *Profile) Parts() (entries []plan.Entry, defaultPart float64) {
	total := p.DefaultShare
	for _, r := range p.Racers {
		total += r.Share
	}
	for _, r := range p.Racers {
		entries = append(entries, plan.Entry{Racer: r.Racer, Claim: plan.Claim{Fixed: r.Share / total}, Why: "the profile"})
	}
	return entries, p.DefaultShare / total
}

const leastShare, greatestShare = 1e-6, 1e6

func isShare(share float64) bool { return leastShare <= share && share <= greatestShare }

// validate returns the first fault, which names its key.
func (p *Profile) validate(list []engines.Engine) error {
	if p.DefaultShare != 0 && !isShare(p.DefaultShare) {
		return fmt.Errorf("default_share: want 0, or a number from %g to %g", leastShare, greatestShare)
	}
	if p.DefaultShare == 0 && len(p.Racers) == 0 {
		return fmt.Errorf("racer: there is none, and default_share is 0")
	}
	if _, err := preprocess.Options().Resolve(p.Preprocess); err != nil {
		return fmt.Errorf("preprocess: %w", err)
	}
	for i, r := range p.Racers {
		if err := r.validate(list); err != nil {
			return fmt.Errorf("racer[%d].%w", i+1, err)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(p.Family)) {
		if !slices.ContainsFunc(traits(), func(t trait) bool { return t.name == name }) {
			return fmt.Errorf("family.%s: no such feature", name)
		}
		if span := p.Family[name]; len(span) != 2 || !(0 <= span[0] && span[0] <= span[1]) || math.IsInf(span[1], 0) {
			return fmt.Errorf("family.%s: want [least, greatest], neither below 0", name)
		}
	}
	return nil
}

func (r Racer) validate(list []engines.Engine) error {
	var names []string
	for _, engine := range list {
		names = append(names, engine.Name)
	}
	at := slices.Index(names, r.Engine)
	switch {
	case r.Guest && CheckGuestName(r.Engine, list) != nil:
		return fmt.Errorf("engine: %w", CheckGuestName(r.Engine, list))
	case at < 0 && !r.Guest:
		return fmt.Errorf("engine: no engine %q; there are: %s", r.Engine, strings.Join(names, ", "))
	case r.Form.Stage() < 0:
		return fmt.Errorf("form: want one of %v, not %q", plan.Forms(), r.Form)
	case !isShare(r.Share):
		return fmt.Errorf("share: want a number from %g to %g", leastShare, greatestShare)
	case r.Guest:
		return nil
	}
	if _, err := list[at].Options.Resolve(r.Settings); err != nil {
		return fmt.Errorf("options: %w", err)
	}
	return nil
}

// CheckGuestName refuses a name that is one of qrace's own, or that flags and reports could not hold.
func CheckGuestName(name string, own []engines.Engine) error {
	const allowed = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+"
	switch {
	case name == "" || strings.Trim(name, allowed) != "" || strings.ContainsAny(name[:1], "-+"):
		return fmt.Errorf("%q cannot name a racer: want letters and digits, with _, - or + among them", name)
	case source.KindOf(name, own) != source.External:
		return fmt.Errorf("%q is the name of one of qrace's own racers", name)
	}
	return nil
}
