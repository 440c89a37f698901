package certificate

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/qrace/qrace/internal/base/aiger"
	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/qbf"
)

// ReadCircuit reads the AIGER that a source starts as, within the limits of a formula. Every error is a [*qbf.Problem].
func ReadCircuit(source *bufio.Reader, name string, meter *work.Meter) (aiger.Circuit, error) {
	circuit, err := aiger.Read(source, meter, aiger.Limits{Nodes: qbf.MaxVars, Bytes: qbf.MaxBytes, Padding: qbf.MaxPadding})
	if refusal, ok := errors.AsType[*aiger.Error](err); ok {
		return circuit, &qbf.Problem{Name: name, Line: refusal.Line, Cause: refusal.Cause}
	}
	return circuit, nil
}

// matcher finds the variables of a circuit's inputs and outputs.
type matcher struct {
	formula *qbf.Formula
	known   map[string]qbf.Var
	taken   []bool
}

// Match takes a circuit, in either style, as a certificate for a formula. Every error is an [*Invalid].
// Without an output for the verdict, the winner is whose variables the outputs are.
func Match(f *qbf.Formula, circuit aiger.Circuit) (c *Certificate, err error) {
	c = &Certificate{Formula: f, Circuit: aiger.Circuit{Inputs: circuit.Inputs, Gates: circuit.Gates}}
	if circuit.Inputs > f.NumVars() {
		return nil, invalid("the certificate has %d inputs, and the formula only %d variables", circuit.Inputs, f.NumVars())
	}
	err = work.Run(func() {
		claimed := takeResult(&circuit)
		inputs := portNames("input", circuit.Inputs, circuit.InputNames, circuit.WrittenInputs)
		outputs := portNames("output", len(circuit.Outputs), circuit.OutputNames, circuit.WrittenOutputs)
		spelling := nameOf
		if claimed == qbf.Unknown && !slices.ContainsFunc(slices.Concat(inputs, outputs), isNoNumber) {
			spelling = numberOf
		}
		m := newMatcher(f, spelling)
		for i, name := range inputs {
			v, found := m.find(name)
			if !found {
				work.Check(invalid("input %d is %+.40q, which is no variable of the formula", i, name))
			}
			c.Inputs = append(c.Inputs, v)
		}
		for i, name := range outputs {
			// Some solvers give functions for variables of their own as well.
			if v, found := m.find(name); found {
				c.Outputs, c.Circuit.Outputs = append(c.Outputs, v), append(c.Circuit.Outputs, circuit.Outputs[i])
			} else {
				c.passedOver = cmp.Or(c.passedOver, name)
			}
		}
		c.findWinner(claimed)
	})
	return c, err
}

// takeResult removes the output that gives the verdict, if there is one.
func takeResult(circuit *aiger.Circuit) qbf.Verdict {
	last, names := len(circuit.Outputs)-1, circuit.OutputNames
	if len(names) == 0 || names[len(names)-1].Position != last || names[len(names)-1].Name != resultName {
		return qbf.Unknown
	}
	result := circuit.Outputs[last]
	if result > aiger.True {
		work.Check(invalid("the output %q is no constant", resultName))
	}
	circuit.Outputs, circuit.OutputNames = circuit.Outputs[:last], names[:len(names)-1]
	return qbf.VerdictOf(result == aiger.True)
}

// portNames returns the symbols of the inputs or outputs, or if there are none, their indices.
func portNames(kind string, count int, symbols []aiger.Symbol, written []aiger.Lit) (names []string) {
	for i := range count {
		switch {
		case i < len(symbols) && symbols[i].Position == i:
			names = append(names, symbols[i].Name)
		case len(symbols) > 0 || i >= len(written) || written[i].Negated() || written[i] == aiger.False:
			work.Check(invalid("%s %d has no symbol, and no index that is a variable's number", kind, i))
		default:
			names = append(names, strconv.Itoa(written[i].Index()))
		}
	}
	return names
}

func isNoNumber(name string) bool { return strings.Trim(name, "0123456789") != "" }

func newMatcher(f *qbf.Formula, spelling func(*qbf.Formula, qbf.Var) string) *matcher {
	m := &matcher{f, map[string]qbf.Var{}, make([]bool, f.NumVars())}
	for v, isGate := range gateVariables(f) {
		if !isGate {
			m.known[spelling(f, qbf.Var(v))] = qbf.Var(v)
		}
	}
	return m
}

// find also takes QAIGER's "LEVEL NAME".
func (m *matcher) find(name string) (qbf.Var, bool) {
	v, found := m.known[name]
	if blank := strings.IndexAny(name, " \t"); !found && blank > 0 && !isNoNumber(name[:blank]) {
		v, found = m.known[aiger.AsOneWord(strings.TrimLeft(name[blank:], " \t"))]
	}
	if !found {
		return 0, false
	}
	if m.taken[v] {
		work.Check(invalid("variable %s comes twice", nameOf(m.formula, v)))
	}
	m.taken[v] = true
	return v, true
}

func (c *Certificate) findWinner(claimed qbf.Verdict) {
	switch f := c.Formula; {
	case claimed != qbf.Unknown:
		if c.Verdict() != claimed {
			c.Winner = c.Winner.Opponent()
		}
	case len(c.Outputs) > 0:
		c.Winner = f.Quantifier(c.Outputs[0])
	case len(c.Inputs) > 0:
		c.Winner = f.Quantifier(c.Inputs[0]).Opponent()
	case f.NumVars() == 0 && f.NumClauses() > 0:
		c.Winner = qbf.ForAll
	}
}

func invalid(format string, arguments ...any) error {
	return &Invalid{Cause: fmt.Errorf(format, arguments...)}
}
