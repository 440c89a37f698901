package main

import (
	"encoding/json"

	"github.com/qrace/qrace/qbf"
)

// literalNames holds the text of each literal of the outermost block, as the input names it. That of
// a variable which the reader made up is empty.
type literalNames []string

// newLiteralNames quotes a circuit's names if they are for JSON. Numbers stay numbers.
func newLiteralNames(f *qbf.Formula, forJSON bool) literalNames {
	names := make(literalNames, 2*f.Outermost().Len())
	_, isCircuit := f.Gates()
	for l := range qbf.Lit(len(names)) {
		name, named := f.Name(l)
		if named && forJSON && isCircuit {
			quoted, _ := json.Marshal(name) // a string never fails
			name = string(quoted)
		}
		if named {
			names[l] = name
		}
	}
	return names
}

// appendLine appends "HEAD L1 L2 ... 0".
func (n literalNames) appendLine(text []byte, head string, lits []qbf.Lit) []byte {
	text = append(text, head...)
	for _, l := range lits {
		text = append(append(text, ' '), n[l]...)
	}
	return append(text, " 0\n"...)
}

func (n literalNames) appendArray(text []byte, lits []qbf.Lit) []byte {
	text = append(text, '[')
	for i, l := range lits {
		if i > 0 {
			text = append(text, ',')
		}
		text = append(text, n[l]...)
	}
	return append(text, ']')
}
