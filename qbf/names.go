package qbf

import (
	"strconv"

	"github.com/qrace/qrace/internal/work"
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

// nameVariables finishes the formula that encode made. If all names in the prefix are plain numbers,
// its variables keep them, and otherwise they count from 1. The made-up variables follow.
func (n *netlist) nameVariables(f *Formula) {
	f.header, f.names = n.header, work.Make[string](n.meter, f.NumVars())
	numbers, largest, plain := work.Make[int32](n.meter, len(n.prefix)), int32(0), true
	for v, node := range f.numbers {
		if int(node) > len(n.prefix) {
			continue
		}
		name := n.names.get(uint32(n.prefix[node-1].name))
		work.Check(n.meter.Reserve(int64(len(name))))
		f.names[v] = string(name)
		if plain {
			number, err := parseNumber(name, largestKeptNumber)
			plain = err == nil && name[0] != '0' && name[0] != '+'
			numbers[node-1], largest = int32(number), max(largest, int32(number))
		}
	}
	if !plain {
		largest = int32(len(n.prefix))
	}
	for v, node := range f.numbers {
		switch {
		case int(node) > len(n.prefix):
			largest++
			f.numbers[v] = largest
		case plain:
			f.numbers[v] = numbers[node-1]
		}
	}
}
