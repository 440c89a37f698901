package answer

import (
	"encoding/json"

	"github.com/qrace/qrace/qbf"
)

// Spelling is how a list of literals is written in one line. The zero value gives " 1 -2 0".
type Spelling struct {
	Head string
	// Plus marks the positive literals. Unclosed leaves out the last 0.
	Plus, Unclosed bool

	json bool // quotes a circuit's names; numbers stay numbers
}

// literalNames holds the text of each literal of the outermost block, as the input names it. That of
// a variable which the reader made up is empty.
type literalNames []string

func newLiteralNames(f *qbf.Formula, style Spelling) literalNames {
	names := make(literalNames, 2*f.Outermost().Len())
	_, isCircuit := f.Gates()
	for l := range qbf.Lit(len(names)) {
		switch name, named := f.Name(l); {
		case !named:
		case style.json && isCircuit:
			quoted, _ := json.Marshal(name) // a string never fails
			names[l] = string(quoted)
		case style.Plus && l.Positive():
			names[l] = "+" + name
		default:
			names[l] = name
		}
	}
	return names
}

func (n literalNames) appendLine(text []byte, style Spelling, lits []qbf.Lit) []byte {
	text = append(text, style.Head...)
	for _, l := range lits {
		text = append(append(text, ' '), n[l]...)
	}
	if style.Unclosed {
		return append(text, '\n')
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
