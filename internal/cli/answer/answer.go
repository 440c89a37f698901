// Package answer writes what a race found, in qrace's own forms: QDIMACS lines, JSON, lists of
// solutions and the explanation.
package answer

import (
	"bufio"
	"fmt"
	"slices"

	"github.com/qrace/qrace/portfolio"
	"github.com/qrace/qrace/qbf"
)

// Answer is a result with its input. The formula is nil if it was not read to its end.
type Answer struct {
	portfolio.Result
	Formula *qbf.Formula
	Header  qbf.Header
	// CertificateFile is where the certificate was written.
	CertificateFile string
}

// ByVerdict chooses one of three.
func ByVerdict[T any](verdict qbf.Verdict, ifTrue, ifFalse, ifUnknown T) T {
	return [...]T{qbf.True: ifTrue, qbf.False: ifFalse, qbf.Unknown: ifUnknown}[verdict]
}

func (a Answer) verdictLine() string {
	return fmt.Sprintln("s cnf", ByVerdict(a.Verdict, 1, 0, -1), a.Header.Vars, a.Header.Clauses)
}

// sourceLine is a comment that marks another solver's verdict, or else empty.
func (a Answer) sourceLine() string {
	if a.Source.Kind != portfolio.FromExternal {
		return ""
	}
	return fmt.Sprintln("c verdict by the racer", a.Source.Name)
}

// Caveat is a line for standard error if a verdict is another solver's, and else empty.
func Caveat(source portfolio.Source) string {
	if source.Kind != portfolio.FromExternal {
		return ""
	}
	return fmt.Sprintf("the verdict is that of the racer %s, and not qrace's own\n", source.Name)
}

// namedWitness returns the witness without the variables that the reader made up.
func (a Answer) namedWitness(style Spelling) ([]qbf.Lit, literalNames) {
	if len(a.Witness) == 0 {
		return nil, nil
	}
	names := newLiteralNames(a.Formula, style)
	return slices.DeleteFunc(slices.Clone(a.Witness), func(l qbf.Lit) bool { return names[l] == "" }), names
}

// WriteQDIMACS writes the "s" line, and a "V" line for each literal of the witness.
func (a Answer) WriteQDIMACS(out *bufio.Writer) {
	fmt.Fprint(out, a.sourceLine(), a.verdictLine())
	witness, names := a.namedWitness(Spelling{})
	for _, l := range witness {
		fmt.Fprintln(out, "V", names[l], 0)
	}
}

// WriteWitness writes the witness in one line, if there is one.
func (a Answer) WriteWitness(out *bufio.Writer, style Spelling) {
	if witness, names := a.namedWitness(style); len(witness) > 0 {
		_, _ = out.Write(names.appendLine(nil, style, witness)) // out keeps its error
	}
}
