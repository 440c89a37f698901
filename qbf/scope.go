package qbf

import "github.com/qrace/qrace/internal/base/work"

// scopeID numbers the scopes as they are opened, so an inner scope has the higher number.
type scopeID uint32

const (
	noScope     scopeID = iota // holds the prefix's variables that no gate binds again
	prefixScope                // holds the others
)

// scope is one copy of a quantified gate.
type scope struct {
	parent     scopeID
	shadowedBy scopeID // the innermost open scope that binds one of this one's names again
	quantifier Quantifier
	open       bool
	reads      reach // what its gate reads, once it is closed
}

// reach bounds the variables that a gate reads and does not bind itself.
type reach struct {
	// scopes are the innermost ones, in descending order. The last stands for all around it too.
	scopes [4]scopeID
	depth  uint32 // of the innermost block of the prefix
}

func (r reach) last() scopeID { return r.scopes[len(r.scopes)-1] }

func (r reach) union(other reach) reach {
	r.depth = max(r.depth, other.depth)
	for _, carried := range other.scopes {
		for i := 0; i < len(r.scopes) && carried != noScope && carried != r.scopes[i]; i++ {
			r.scopes[i], carried = max(r.scopes[i], carried), min(r.scopes[i], carried)
		}
	}
	return r
}

// binding is the variable that a name stands for at present. The zero value is none.
type binding struct {
	edge  Lit
	scope scopeID
	depth uint32
}

// hidden is what opening a scope changed for one name.
type hidden struct {
	binding    binding
	shadowedBy scopeID // of that binding's scope
	shadowing  scopeID
}

// environment gives names their meaning during a walk from the output down.
type environment struct {
	meter     *work.Meter
	bindings  []binding // by name
	hidden    []hidden
	scopes    []scope
	current   scopeID
	shadowing scopeID // the innermost open scope that binds any name again
}

func newEnvironment(meter *work.Meter, names int) environment {
	scopes := work.Append(meter, nil, scope{open: true}, scope{open: true})
	return environment{meter: meter, bindings: work.Make[binding](meter, names), scopes: scopes, current: prefixScope}
}

func (e *environment) youngest() scopeID { return scopeID(len(e.scopes) - 1) }

func (e *environment) open(q Quantifier) {
	e.scopes = work.Append(e.meter, e.scopes, scope{parent: e.current, quantifier: q, open: true})
	e.current = e.youngest()
}

func (e *environment) bind(name Var, edge Lit) {
	old := e.bindings[name]
	e.hidden = work.Append(e.meter, e.hidden, hidden{old, e.scopes[old.scope].shadowedBy, e.shadowing})
	if old.scope != noScope {
		e.scopes[old.scope].shadowedBy, e.shadowing = e.current, e.current
	}
	e.bindings[name] = binding{edge: edge, scope: e.current}
}

// close ends the current scope, which bound the given names, and returns the reach of its gate.
func (e *environment) close(names []Lit, body reach) reach {
	for i := len(names) - 1; i >= 0; i-- {
		old := e.hidden[len(e.hidden)-1]
		e.hidden = e.hidden[:len(e.hidden)-1]
		e.bindings[names[i].Var()] = old.binding
		e.scopes[old.binding.scope].shadowedBy, e.shadowing = old.shadowedBy, old.shadowing
	}
	if body.scopes[0] == e.current {
		body.scopes[copy(body.scopes[:], body.scopes[1:])] = e.scopes[body.last()].parent
	}
	closed := &e.scopes[e.current]
	closed.open, closed.reads, e.current = false, body, closed.parent
	return body
}

// unchanged reports whether the names within a reach mean what they did when since was the youngest scope.
func (e *environment) unchanged(r reach, since scopeID) bool {
	for _, s := range r.scopes {
		if !e.scopes[s].open || e.scopes[s].shadowedBy > since {
			return false
		}
	}
	return r.last() == noScope || e.shadowing <= since
}

// levels gives each scope the first block of its kind that follows or holds all that its gate reads,
// if the blocks alternate from first on. It also returns the existential block that would end the prefix.
func (e *environment) levels(first Quantifier) (levels []uint32, end uint32) {
	levels = work.Make[uint32](e.meter, len(e.scopes))
	around := work.Make[uint32](e.meter, len(e.scopes)) // the highest level of a scope and those around it
	for id := prefixScope + 1; id <= e.youngest(); id++ {
		s := e.scopes[id]
		level := max(s.reads.depth, around[s.reads.last()])
		for _, read := range s.reads.scopes {
			level = max(level, levels[read])
		}
		levels[id] = nextLevel(level, first, s.quantifier)
		around[id], end = max(levels[id], around[s.parent]), max(end, levels[id])
	}
	work.Free(e.meter, around)
	return levels, nextLevel(end, first, Exists)
}

// nextLevel returns the first block of kind q from level on.
func nextLevel(level uint32, first, q Quantifier) uint32 { return level + (level^uint32(first^q))&1 }
