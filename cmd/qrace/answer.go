package main

import (
	"bufio"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"slices"
	"syscall"

	"github.com/qrace/qrace/features"
	"github.com/qrace/qrace/portfolio"
	"github.com/qrace/qrace/qbf"
)

// answer is what solve prints. The formula is nil if it was not read to its end.
type answer struct {
	portfolio.Result
	formula *qbf.Formula
	header  qbf.Header
}

type jsonAnswer struct {
	Verdict  qbf.Verdict        `json:"verdict"`
	Engine   string             `json:"engine"`
	Form     portfolio.Form     `json:"form,omitempty"`
	Reason   string             `json:"reason,omitempty"`
	Seconds  float64            `json:"seconds"`
	Witness  json.RawMessage    `json:"witness,omitempty"`
	Complete *bool              `json:"complete,omitempty"`
	Count    string             `json:"count,omitempty"`
	Profile  string             `json:"profile,omitempty"`
	Features *features.Features `json:"features,omitempty"`
	Engines  []jsonRacer        `json:"engines"`
}

type jsonRacer struct {
	Name     string            `json:"name"`
	Form     portfolio.Form    `json:"form"`
	Outcome  portfolio.Outcome `json:"outcome"`
	Detail   string            `json:"detail,omitempty"`
	Seconds  float64           `json:"seconds"`
	Memory   int64             `json:"memory"`
	Counters map[string]int64  `json:"counters,omitempty"`
	Options  map[string]string `json:"options,omitempty"`
	Share    float64           `json:"share"`
	Why      string            `json:"why,omitempty"`
}

// print writes the answer and returns its exit code.
func (s *solving) print(a answer) error {
	if a.Verdict == qbf.Unknown {
		fmt.Fprintln(os.Stderr, "unknown:", a.Reason)
	}
	out, code := bufio.NewWriter(os.Stdout), a.exitCode(exitUnknown)
	var err error
	switch {
	case s.json:
		err = printJSON(a.forJSON())
	case s.dialect != nil:
		s.dialect.print(out, a, s.options.Witness)
		code = a.exitCode(s.dialect.exitUnknown)
	default:
		a.writeQDIMACS(out)
	}
	if err = cmp.Or(err, out.Flush()); err != nil && !errors.Is(err, syscall.EPIPE) {
		return err
	}
	return code
}

func (a answer) exitCode(ifUnknown exitCode) exitCode {
	return byVerdict(a.Verdict, exitTrue, exitFalse, ifUnknown)
}

func byVerdict[T any](verdict qbf.Verdict, ifTrue, ifFalse, ifUnknown T) T {
	return [...]T{qbf.True: ifTrue, qbf.False: ifFalse, qbf.Unknown: ifUnknown}[verdict]
}

func (a answer) verdictLine() string {
	return fmt.Sprintln("s cnf", byVerdict(a.Verdict, 1, 0, -1), a.header.Vars, a.header.Clauses)
}

// namedWitness returns the witness without the variables that the reader made up.
func (a answer) namedWitness(forJSON bool) ([]qbf.Lit, literalNames) {
	if len(a.Witness) == 0 {
		return nil, nil
	}
	names := newLiteralNames(a.formula, forJSON)
	return slices.DeleteFunc(slices.Clone(a.Witness), func(l qbf.Lit) bool { return names[l] == "" }), names
}

func (a answer) writeQDIMACS(out *bufio.Writer) {
	fmt.Fprint(out, a.verdictLine())
	witness, names := a.namedWitness(false)
	for _, l := range witness {
		fmt.Fprintln(out, "V", names[l], 0)
	}
}

func (a answer) writeWitnessInOneLine(out *bufio.Writer, head string) {
	if witness, names := a.namedWitness(false); len(witness) > 0 {
		_, _ = out.Write(names.appendLine(nil, head, witness)) // out keeps its error
	}
}

func (a answer) forJSON() jsonAnswer {
	object := jsonAnswer{Verdict: a.Verdict, Engine: a.Engine, Form: a.Form, Seconds: a.Elapsed.Seconds(), Engines: []jsonRacer{}}
	if a.Reason != nil {
		object.Reason = a.Reason.Error()
	}
	if witness, names := a.namedWitness(true); len(witness) > 0 {
		object.Witness = names.appendArray(nil, witness)
	}
	object.Profile = a.Profile
	for _, m := range a.Measurements {
		if m.Form == portfolio.AsRead {
			object.Features = &m.Features
		}
	}
	for _, r := range a.Racers {
		object.Engines = append(object.Engines, jsonRacer{
			r.Engine, r.Form, r.Outcome, r.Detail, r.Time.Seconds(), r.Memory, r.Counters, r.Settings, r.Share, r.Why,
		})
	}
	return object
}

func printJSON[T any](value T) error { return json.NewEncoder(os.Stdout).Encode(value) }
