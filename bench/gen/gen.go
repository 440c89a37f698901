// Package gen generates formulas for benchmarks and tests: random models, reachability problems, and
// families that were crafted to separate proof systems.
//
// A formula depends only on its family, its settings and its seed, and is the same on every machine.
// Its variables are numbered from 1 in prefix order.
package gen

import (
	"fmt"
	"math/rand/v2"
	"strings"

	"github.com/qrace/qrace/internal/base/option"
	"github.com/qrace/qrace/qbf"
)

// The largest formula takes some seconds and under a gigabyte to make.
const (
	maxVars     = 10_000_000
	maxLiterals = 50_000_000
)

// Family describes one kind of formula.
type Family struct {
	Name    string
	Summary string
	// Options lists the settings that the family takes, each with a default.
	Options option.Table

	// build returns an error, before any large allocation, for settings that do not go together.
	build func(*draft, option.Values) error
}

// Families lists every family.
func Families() []Family {
	return []Family{modelA(), chenInterian(), treewidth(), reachability(), kbkf(), parity(), equality()}
}

// Generate returns a formula of the named family. Settings holds values by option name, and may be
// nil. Only the random families use the seed.
func Generate(family string, seed uint64, settings map[string]string) (*qbf.Formula, error) {
	var names []string
	for _, f := range Families() {
		if f.Name == family {
			return f.generate(seed, settings)
		}
		names = append(names, f.Name)
	}
	return nil, fmt.Errorf("no family %q; there are: %s", family, strings.Join(names, ", "))
}

func (f Family) generate(seed uint64, settings option.Settings) (*qbf.Formula, error) {
	values, err := f.Options.Resolve(settings)
	d := &draft{rng: rand.New(rand.NewPCG(seed, 0))}
	if err == nil {
		err = f.build(d, values)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", f.Name, err)
	}
	return d.Formula()
}
