package qbf

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/qrace/qrace/internal/base/work"
)

// largestKeptNumber leaves room above it for the numbers of MaxVars variables.
const largestKeptNumber = 1 << 30

// Name returns l as the input wrote it: the variable's name or number, after "-" for a negation.
// The result is false, with l's [Formula.Number], for a variable that the reader of a circuit made up:
// that of a gate, or one that a gate quantifies. A witness that is shown to a user leaves those out.
func (f *Formula) Name(l Lit) (string, bool) {
	switch {
	case !f.isCircuit || f.names[l.Var()] == "":
		return strconv.Itoa(int(f.Number(l))), !f.isCircuit
	case l.Positive():
		return f.names[l.Var()], true
	}
	return "-" + f.names[l.Var()], true
}

// Symbol returns a variable's symbol in QAIGER, "LEVEL NAME". That of a QAIGER input is as it was written. Otherwise
// the outermost level is 0 or 1, and a variable that the reader made up has its number, after "#".
func (f *Formula) Symbol(v Var) string {
	if f.symbols != nil && f.symbols[v] != "" {
		return f.symbols[v]
	}
	first := f.Outermost().Quantifier
	if f.Negated() {
		first = first.Opponent()
	}
	name, own := f.Name(v.Pos())
	if !own {
		name = "#" + name
	}
	return fmt.Sprint(f.Depth(v)+int(first), " ", name)
}

// Numbers returns the [Formula.Number] of each literal.
func (f *Formula) Numbers(lits []Lit) []int32 {
	numbers := make([]int32, len(lits))
	for i, l := range lits {
		numbers[i] = f.Number(l)
	}
	return numbers
}

// Values returns what some literals, such as a witness, give to the input's own variables, by [Formula.Name].
func (f *Formula) Values(lits []Lit) map[string]bool {
	values := map[string]bool{}
	for _, l := range lits {
		if name, own := f.Name(l.Var().Pos()); own {
			values[name] = l.Positive()
		}
	}
	return values
}

// Literals is the inverse of [Formula.Name]. It fails on a name or number that the input does not have.
func (f *Formula) Literals(names ...string) ([]Lit, error) {
	const none = ^Var(0)
	vars := map[string]Var{}
	for _, name := range names {
		vars[strings.TrimPrefix(name, "-")] = none
	}
	for v := range Var(f.NumVars()) {
		if name, own := f.Name(v.Pos()); own && vars[name] == none {
			vars[name] = v
		}
	}
	lits := make([]Lit, len(names))
	for i, literal := range names {
		name, negated := strings.CutPrefix(literal, "-")
		if vars[name] == none {
			return nil, fmt.Errorf("the formula has no variable %.40q", name)
		}
		lits[i] = vars[name].Lit(!negated)
	}
	return lits, nil
}

// nameVariables finishes the formula that encode made from a circuit with own variables in its prefix. If all their
// names are plain numbers, they keep them, and otherwise they count from 1. The made-up variables follow.
func (f *Formula) nameVariables(meter *work.Meter, own int, nameAt func(place int) []byte) {
	f.names = work.Make[string](meter, f.NumVars())
	numbers, largest, plain := work.Make[int32](meter, own), int32(0), true
	for v, node := range f.numbers {
		if int(node) > own {
			continue
		}
		name := nameAt(int(node) - 1)
		work.Check(meter.Reserve(int64(len(name))))
		f.names[v] = string(name)
		if plain {
			number, err := parseNumber(name, largestKeptNumber)
			plain = err == nil && name[0] != '0' && name[0] != '+'
			numbers[node-1], largest = int32(number), max(largest, int32(number))
		}
	}
	if !plain {
		largest = int32(own)
	}
	for v, node := range f.numbers {
		switch {
		case int(node) > own:
			largest++
			f.numbers[v] = largest
		case plain:
			f.numbers[v] = numbers[node-1]
		}
	}
}
