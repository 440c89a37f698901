// Package source tells what kind of racer a name stands for.
package source

import (
	"slices"

	"github.com/qrace/qrace/engines"
	"github.com/qrace/qrace/internal/race/plan"
	"github.com/qrace/qrace/internal/race/split"
	"github.com/qrace/qrace/internal/solver/propositional"
)

// Kind is a kind of racer. Its values stand in JSON and in journals.
type Kind string

// The kinds. An incremental solver has its engine's name, so only its race can tell it from that.
const (
	None         Kind = ""
	Engine       Kind = "engine"
	External     Kind = "external"
	Incremental  Kind = "incremental"
	Preprocessor Kind = "preprocessor"
	SAT          Kind = "sat"
	Parts        Kind = "parts"
	Enumeration  Kind = "enumeration"
)

// The names of the two methods that find all solutions.
const (
	Diagram = "diagram"
	Search  = "search"
)

// Source is whose word an answer rests on.
type Source struct {
	Kind Kind
	Name string
}

// KindOf takes every name that is not qrace's own for another solver's.
func KindOf(name string, own []engines.Engine) Kind {
	switch name {
	case "":
		return None
	case plan.Preprocessor:
		return Preprocessor
	case propositional.Name:
		return SAT
	case split.Name, split.Propagation:
		return Parts
	case Diagram, Search:
		return Enumeration
	}
	if slices.ContainsFunc(own, func(e engines.Engine) bool { return e.Name == name }) {
		return Engine
	}
	return External
}
