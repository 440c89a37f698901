package main

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"math"
	"os"
	"path"
	"slices"
	"strings"

	"github.com/qrace/qrace/internal/race/plan"
)

// timing is the processor seconds in which a racer decided its form or, negated, those after which it had not.
type timing float64

// unsuited is the timing of a racer that turned its form down, as it would at any limit.
const unsuited timing = -1e9

func timingOf(seconds float64, decided bool) timing {
	seconds = max(math.Round(seconds*1e4), 1) / 1e4
	if decided {
		return timing(seconds)
	}
	return timing(-seconds)
}

func (t timing) decided() bool { return t > 0 }

// stage is one form of an instance.
type stage struct {
	// Seconds is the time to make it from the form before.
	Seconds float64 `json:"seconds"`
	// Decided means that preprocessing found the verdict, and Same that it changed nothing.
	Decided bool        `json:"decided,omitempty"`
	Same    bool        `json:"same,omitempty"`
	Probe   *plan.Probe `json:"probe,omitempty"`
}

// instance is all that was recorded of one formula.
type instance struct {
	// Name is FAMILY/FILE.
	Name    string            `json:"instance"`
	Verdict string            `json:"verdict,omitempty"`
	Stages  []stage           `json:"stages"`
	Runs    map[string]timing `json:"runs"`
}

// kin joins families that are variants of one, such as k_d4 and k_lin, so that they are left out together.
func (x *instance) kin() string {
	family := path.Dir(x.Name)
	if end := strings.IndexAny(family, "_-0123456789"); end > 0 {
		return family[:end]
	}
	return family
}

// runs is a file of instances, one JSON object a line. A later line adds to an earlier one.
type runs map[string]*instance

func readRuns(name string) (runs, error) {
	all := runs{}
	file, err := os.Open(name)
	if errors.Is(err, fs.ErrNotExist) {
		return all, nil
	} else if err != nil {
		return nil, err
	}
	defer file.Close()
	for decoder := json.NewDecoder(bufio.NewReader(file)); ; {
		x := new(instance)
		if err := decoder.Decode(x); errors.Is(err, io.EOF) {
			return all, nil
		} else if err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
		if earlier := all[x.Name]; earlier != nil {
			maps.Copy(earlier.Runs, x.Runs)
			x.Runs = earlier.Runs
		}
		all[x.Name] = x
	}
}

func (all runs) sorted() []*instance {
	return slices.SortedFunc(maps.Values(all), func(a, b *instance) int { return strings.Compare(a.Name, b.Name) })
}

func appendRun(name string, x *instance) error {
	file, err := os.OpenFile(name, os.O_WRONLY|os.O_APPEND|os.O_CREATE, 0o644)
	if err != nil {
		return err
	}
	return errors.Join(json.NewEncoder(file).Encode(x), file.Close())
}
