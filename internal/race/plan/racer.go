// Package plan decides who races on which form of a formula, and with what share of the time.
package plan

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/qrace/qrace/features"
	"github.com/qrace/qrace/internal/base/option"
)

// Form is a version of the formula: as read, or after the preprocessing setting of that name.
type Form string

// The forms. Each is made from the one before.
const (
	AsRead Form = "read"
	Gentle Form = "gentle"
	Light  Form = "light"
	Heavy  Form = "heavy"
)

// Forms lists the forms in the order in which they are made.
func Forms() []Form { return []Form{AsRead, Gentle, Light, Heavy} }

// Stage returns how many runs of the preprocessor lead to the form, or -1 if there is no such form.
func (f Form) Stage() int { return slices.Index(Forms(), f) }

// Preprocessor is the name of the racer that makes its form.
const Preprocessor = "preprocess"

// Racer is an engine with its settings on one form.
type Racer struct {
	Engine   string
	Form     Form
	Settings option.Settings
}

// Reads returns the form that the racer works on.
func (r Racer) Reads() Form {
	if r.Engine == Preprocessor {
		return Forms()[r.Form.Stage()-1]
	}
	return r.Form
}

// mostWidth is well past the widths at which the engines that live on a small one have been of use.
const mostWidth = 150

// Suits reports whether the racer is of use on a form.
func (r Racer) Suits(p Probe) bool {
	switch {
	case r.Engine == Preprocessor:
		return true
	case r.Engine == "qmres", r.Engine == "zqsat", r.Engine == "dynqbf":
		// A bound that was found in a hurry says nothing against them.
		return p.Treewidth <= mostWidth || p.TreewidthMethod == features.Partial || p.TreewidthMethod == features.Trivial
	case r.Form == AsRead:
		// Diagrams may beat the SAT core on parity and counting, but only before preprocessing has blurred the structure.
		return true
	case p.IsNearInput && r.Form != Heavy && len(r.Settings) == 0:
		// The engine runs on the input or on the last form too, and would only repeat itself.
		return false
	}
	// Without universals the SAT core does all that search can.
	return p.Universals > 0
}

// String returns the racer's name, such as "qcdcl/light/dependencies=learned".
func (r Racer) String() string {
	parts := []string{r.Engine, string(r.Form)}
	for _, name := range slices.Sorted(maps.Keys(r.Settings)) {
		parts = append(parts, name+"="+r.Settings[name])
	}
	return strings.Join(parts, "/")
}

// MarshalText returns the racer's name.
func (r Racer) MarshalText() ([]byte, error) { return []byte(r.String()), nil }

// UnmarshalText reads a racer's name.
func (r *Racer) UnmarshalText(name []byte) error {
	parts := strings.Split(string(name), "/")
	if len(parts) < 2 || Form(parts[1]).Stage() < 0 {
		return fmt.Errorf("racer %q: want ENGINE/FORM, and /OPTION=VALUE for each option", name)
	}
	*r = Racer{parts[0], Form(parts[1]), option.Settings{}}
	for _, setting := range parts[2:] {
		key, value, _ := strings.Cut(setting, "=")
		r.Settings[key] = value
	}
	return nil
}

// Equal reports whether two racers are the same.
func (r Racer) Equal(other Racer) bool {
	return r.Engine == other.Engine && r.Form == other.Form && maps.Equal(r.Settings, other.Settings)
}
