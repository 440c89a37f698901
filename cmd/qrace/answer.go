package main

import (
	"bufio"
	"encoding/json"
	"fmt"
	"os"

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
	Verdict qbf.Verdict    `json:"verdict"`
	Engine  string         `json:"engine"`
	Form    portfolio.Form `json:"form,omitempty"`
	Reason  string         `json:"reason,omitempty"`
	Seconds float64        `json:"seconds"`
	Witness []int32        `json:"witness,omitempty"`
	Engines []jsonRacer    `json:"engines"`
}

type jsonRacer struct {
	Name     string            `json:"name"`
	Form     portfolio.Form    `json:"form"`
	Outcome  portfolio.Outcome `json:"outcome"`
	Detail   string            `json:"detail,omitempty"`
	Seconds  float64           `json:"seconds"`
	Memory   int64             `json:"memory"`
	Counters map[string]int64  `json:"counters,omitempty"`
}

// print writes the answer and returns its exit code.
func (a answer) print(asJSON bool) error {
	code, word := exitUnknown, "-1"
	switch a.Verdict {
	case qbf.True:
		code, word = exitTrue, "1"
	case qbf.False:
		code, word = exitFalse, "0"
	default:
		fmt.Fprintln(os.Stderr, "unknown:", a.Reason)
	}
	var err error
	if asJSON {
		err = printJSON(a.forJSON())
	} else {
		out := bufio.NewWriter(os.Stdout)
		fmt.Fprintln(out, "s cnf", word, a.header.Vars, a.header.Clauses)
		for _, l := range a.Witness {
			fmt.Fprintln(out, "V", a.formula.Number(l), 0)
		}
		err = out.Flush()
	}
	if err != nil {
		return err
	}
	return code
}

func (a answer) forJSON() jsonAnswer {
	object := jsonAnswer{Verdict: a.Verdict, Engine: a.Engine, Form: a.Form, Seconds: a.Elapsed.Seconds(), Engines: []jsonRacer{}}
	if a.Reason != nil {
		object.Reason = a.Reason.Error()
	}
	for _, l := range a.Witness {
		object.Witness = append(object.Witness, a.formula.Number(l))
	}
	for _, r := range a.Racers {
		object.Engines = append(object.Engines, jsonRacer{r.Engine, r.Form, r.Outcome, r.Detail, r.Time.Seconds(), r.Memory, r.Counters})
	}
	return object
}

func printJSON[T any](value T) error { return json.NewEncoder(os.Stdout).Encode(value) }
