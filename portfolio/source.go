package portfolio

import "github.com/qrace/qrace/internal/race/source"

// Source is whose word an answer rests on. It is zero for an unknown verdict.
type Source struct {
	Kind SourceKind `json:"kind"`
	// Name is the racer's. It is empty where a session's assumptions falsify a clause outright.
	Name string `json:"name"`
}

// SourceKind is a kind of racer. Later versions may add kinds, but only [FromExternal] is not qrace's own.
type SourceKind string

// The kinds.
const (
	FromEngine       = SourceKind(source.Engine)       // one of [Engines]
	FromExternal     = SourceKind(source.External)     // one of [Options.Guests]
	FromIncremental  = SourceKind(source.Incremental)  // a session, or an engine that keeps what it learns in one
	FromPreprocessor = SourceKind(source.Preprocessor) // which left no variable
	FromSAT          = SourceKind(source.SAT)          // the SAT solver, on a form without universals
	FromParts        = SourceKind(source.Parts)        // the parts of a split
	FromEnumeration  = SourceKind(source.Enumeration)  // a method of [Enumerate] and [Count]
)

// SourceOf returns the source that a racer's name stands for, such as the engine in a journal's row.
func SourceOf(name string) Source { return Source{SourceKind(source.KindOf(name, Engines())), name} }

func exportedSource(s source.Source) Source { return Source{SourceKind(s.Kind), s.Name} }
