package option

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
)

// Table is all the options of one engine.
type Table []Option

// Settings is values as a user wrote them, by option name.
type Settings map[string]string

// String lists the settings by name, as "name=value,name=value".
func (s Settings) String() string {
	var pairs []string
	for _, name := range slices.Sorted(maps.Keys(s)) {
		pairs = append(pairs, name+"="+s[name])
	}
	return strings.Join(pairs, ",")
}

// Values holds a valid value for every option of a table. Read it before an inner loop, not inside.
type Values struct{ byName Settings }

// Defaults returns every option's default.
func (t Table) Defaults() Values {
	values := Values{Settings{}}
	for _, o := range t {
		values.byName[o.Name] = o.Default
	}
	return values
}

// Complete returns the defaults in place of the zero Values.
func (t Table) Complete(values Values) Values {
	if values.byName == nil {
		return t.Defaults()
	}
	return values
}

// Resolve lays settings over the defaults, later ones over earlier ones.
func (t Table) Resolve(layers ...Settings) (Values, error) {
	values := t.Defaults()
	for _, settings := range layers {
		for _, name := range slices.Sorted(maps.Keys(settings)) {
			row := slices.IndexFunc(t, func(o Option) bool { return o.Name == name })
			if row < 0 {
				known := strings.Join(slices.Sorted(maps.Keys(values.byName)), ", ")
				return Values{}, fmt.Errorf("no option %q; there are: %s", name, known)
			}
			text, ok := t[row].canonical(settings[name])
			if !ok {
				return Values{}, fmt.Errorf("option %s takes %s, not %q", name, t[row].Allowed(), settings[name])
			}
			values.byName[name] = text
		}
	}
	return values, nil
}

// Random leaves about a third of the options at their defaults and draws the rest.
func (t Table) Random(rng *rand.Rand) Values {
	values := t.Defaults()
	for _, o := range t {
		if rng.IntN(3) > 0 {
			values.byName[o.Name] = o.random(rng)
		}
	}
	return values
}

// Choice returns the value of a choice. A name outside the table is a bug, and panics.
func (v Values) Choice(name string) string {
	text, ok := v.byName[name]
	if !ok {
		panic("option " + name + " is not in the table")
	}
	return text
}

// Bool returns the value of a switch.
func (v Values) Bool(name string) bool { return v.Choice(name) == "true" }

// Int returns the value of a number.
func (v Values) Int(name string) int {
	n, err := strconv.Atoi(v.Choice(name))
	if err != nil {
		panic("option " + name + " is not a number")
	}
	return n
}

// String lists the values by name.
func (v Values) String() string { return fmt.Sprint(map[string]string(v.byName)) }
