package answer

import (
	"encoding/json"
	"io"

	"github.com/qrace/qrace/bench/journal"
	"github.com/qrace/qrace/features"
	"github.com/qrace/qrace/internal/base/machine"
	"github.com/qrace/qrace/portfolio"
	"github.com/qrace/qrace/qbf"
)

type jsonAnswer struct {
	Verdict     qbf.Verdict          `json:"verdict"`
	Engine      string               `json:"engine"`
	Guest       bool                 `json:"guest,omitempty"`
	Form        portfolio.Form       `json:"form,omitempty"`
	Reason      string               `json:"reason,omitempty"`
	Seconds     float64              `json:"seconds"`
	Witness     json.RawMessage      `json:"witness,omitempty"`
	Certificate *journal.Certificate `json:"certificate,omitempty"`
	Unproved    string               `json:"unproved,omitempty"`
	Complete    *bool                `json:"complete,omitempty"`
	Count       string               `json:"count,omitempty"`
	Profile     string               `json:"profile,omitempty"`
	Features    *features.Features   `json:"features,omitempty"`
	Engines     []jsonRacer          `json:"engines"`
	Source      portfolio.Source     `json:"source,omitzero"`
	CPUSeconds  float64              `json:"cpu_seconds"`
	Ticks       int64                `json:"ticks,omitempty"`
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

func (a Answer) forJSON() jsonAnswer {
	object := jsonAnswer{Verdict: a.Verdict, Engine: a.Engine, Guest: a.ByGuest, Form: a.Form, Source: a.Source, Seconds: a.Elapsed.Seconds(), Engines: []jsonRacer{}}
	object.CPUSeconds = machine.ChargedTime().Seconds()
	if a.Reason != nil {
		object.Reason = a.Reason.Error()
	}
	if witness, names := a.namedWitness(Spelling{json: true}); len(witness) > 0 {
		object.Witness = names.appendArray(nil, witness)
	}
	if c := a.Certificate; c != nil {
		object.Certificate = &journal.Certificate{File: a.CertificateFile, Engine: c.Engine, Gates: c.Gates(), Verified: c.Verified}
	}
	if a.Unproved != nil {
		object.Unproved = a.Unproved.Error()
	}
	object.Profile, object.Ticks = a.Profile, a.Ticks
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

// WriteJSON writes one object in one line.
func (a Answer) WriteJSON(out io.Writer) error { return json.NewEncoder(out).Encode(a.forJSON()) }
