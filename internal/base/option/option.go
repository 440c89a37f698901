// Package option is the table of settings from which help, validation and random tests are made.
package option

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
)

// Kind is the type of an option's value.
type Kind string

// The kinds of option.
const (
	KindBool   Kind = "bool"
	KindInt    Kind = "int"
	KindChoice Kind = "choice"
)

// Range is the least and the greatest value of an integer option.
type Range struct {
	Min int `json:"min"`
	Max int `json:"max"`
}

// Option is one row of a table.
type Option struct {
	Name    string   `json:"name"`
	Kind    Kind     `json:"type"`
	Default string   `json:"default"`
	Range   *Range   `json:"range,omitempty"`
	Choices []string `json:"choices,omitempty"`
	Help    string   `json:"help"`
}

// Bool describes a switch.
func Bool(name string, byDefault bool, help string) Option {
	return Option{Name: name, Kind: KindBool, Default: strconv.FormatBool(byDefault), Help: help}
}

// Int describes a number from least to greatest.
func Int(name string, byDefault, least, greatest int, help string) Option {
	return Option{Name: name, Kind: KindInt, Default: strconv.Itoa(byDefault), Range: &Range{least, greatest}, Help: help}
}

// Choice describes one of several words. The first is the default.
func Choice(name string, choices []string, help string) Option {
	return Option{Name: name, Kind: KindChoice, Default: choices[0], Choices: choices, Help: help}
}

// Allowed describes the values that the option takes.
func (o Option) Allowed() string {
	switch o.Kind {
	case KindBool:
		return "true|false"
	case KindInt:
		return fmt.Sprintf("%d..%d", o.Range.Min, o.Range.Max)
	default:
		return strings.Join(o.Choices, "|")
	}
}

// canonical returns the one spelling of a value, and whether the option takes it.
func (o Option) canonical(text string) (string, bool) {
	switch o.Kind {
	case KindBool:
		on, err := strconv.ParseBool(text)
		return strconv.FormatBool(on), err == nil
	case KindInt:
		n, err := strconv.Atoi(text)
		return strconv.Itoa(n), err == nil && o.Range.Min <= n && n <= o.Range.Max
	default:
		return text, slices.Contains(o.Choices, text)
	}
}

func (o Option) random(rng *rand.Rand) string {
	switch o.Kind {
	case KindBool:
		return strconv.FormatBool(rng.IntN(2) == 0)
	case KindInt:
		// Small values are drawn most, since they make rare paths run on small formulas.
		span := o.Range.Max - o.Range.Min
		for span > 1 && rng.IntN(8) > 0 {
			span /= 4
		}
		return strconv.Itoa(o.Range.Min + rng.IntN(span+1))
	default:
		return o.Choices[rng.IntN(len(o.Choices))]
	}
}

// Near draws a neighbour of a valid value: the other state of a switch, another choice, or a number
// within a factor of four.
func (o Option) Near(rng *rand.Rand, value string) string {
	switch o.Kind {
	case KindBool:
		return strconv.FormatBool(value != "true")
	case KindInt:
		n, _ := strconv.Atoi(value)
		drawn := int(math.Round(float64(n+1)*math.Pow(4, 2*rng.Float64()-1))) - 1
		return strconv.Itoa(min(max(drawn, o.Range.Min), o.Range.Max))
	default:
		step := 1 + rng.IntN(max(len(o.Choices)-1, 1))
		return o.Choices[(slices.Index(o.Choices, value)+step)%len(o.Choices)]
	}
}
