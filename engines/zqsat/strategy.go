package zqsat

import (
	"slices"

	"github.com/qrace/qrace/ddkernel"
	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/internal/structure/strategy"
	"github.com/qrace/qrace/qbf"
)

// walk retraces the search along the winner's moves, so the memo table answers its questions.
type walk struct {
	*search
	strategy.Game
	truth bool
	// For a witness it stops after the outermost block.
	isOpening bool
	variables []qbf.Var // by variable of the diagrams
	positions map[ddkernel.Family]strategy.Position
}

// follow gives the winner of a matrix its functions, or its opening.
func (s *search) follow(matrix ddkernel.Family, w walk, into *strategy.Strategy) {
	w.search, w.positions = s, map[ddkernel.Family]strategy.Position{}
	w.Play(into, w.position(matrix))
}

func (w *walk) position(f ddkernel.Family) strategy.Position {
	if known, found := w.positions[f]; found {
		return known
	}
	// It is held for good, so that its handle keeps its meaning.
	w.hold(f)
	work.Check(w.meter.Reserve(work.EntryBytes))
	simple, moves := w.simplifyNoting(f)
	exits, move := w.exits(simple)
	for _, l := range append(moves, move...) {
		if w.layout.Universal(l.Var()) != w.truth {
			w.Move(w.meter, w.literal(l))
		}
	}
	w.positions[f] = w.Add(w.meter, exits...)
	return w.positions[f]
}

func (w *walk) literal(l ddkernel.Lit) qbf.Lit { return w.variables[l.Var()].Lit(l.Positive()) }

// simplifyNoting also returns the values that it has chosen. Reduction would lose some, so a strategy does without.
func (w *walk) simplifyNoting(f ddkernel.Family) (ddkernel.Family, []ddkernel.Lit) {
	reduce := w.reduce
	w.noted, w.reduce = []ddkernel.Lit{}, reduce && (w.truth || w.isOpening)
	defer func() { w.noted, w.reduce = nil, reduce }()
	f = w.simplify(f)
	return f, w.noted
}

// exits returns the ways on from a simplified matrix, and the winner's move if it is its turn.
func (w *walk) exits(f ddkernel.Family) (exits []strategy.Exit, move []ddkernel.Lit) {
	if f == ddkernel.NoClauses || f.HasEmptyClause() {
		return nil, nil
	}
	l := w.chooseBranch()
	if w.isOpening && w.layout.Depth(l.Var()) > 0 {
		return nil, nil
	}
	w.hold(f)
	parts := slices.Clone(w.divide(f))
	switch {
	case len(parts) > 1 && !w.truth:
		parts = parts[slices.IndexFunc(parts, w.isFalse):][:1]
	case len(parts) > 1:
	case w.layout.Universal(l.Var()) == w.truth:
		for _, l := range [...]ddkernel.Lit{l, l.Not()} {
			exits = append(exits, strategy.Exit{To: w.position(w.assign(f, l)), If: w.literal(l)})
		}
		return exits, nil
	default:
		if w.decide(w.assign(f, l)) != w.truth {
			l = l.Not()
		}
		parts, move = []ddkernel.Family{w.assign(f, l)}, []ddkernel.Lit{l}
	}
	for _, part := range parts {
		exits = append(exits, strategy.Exit{To: w.position(part), Always: true})
	}
	return exits, move
}

// note records that lits are true, during a walk.
func (s *search) note(lits ...ddkernel.Lit) {
	if s.noted != nil {
		s.noted = append(s.noted, lits...)
	}
}

// falsifyUniversalClause looks for a clause with no existential, and notes the values that falsify it.
// The rules would reduce it to the empty clause, and lose them.
func (s *search) falsifyUniversalClause(f ddkernel.Family) bool {
	if f == ddkernel.NoClauses {
		return false
	}
	s.takeCensus(f)
	universal := work.Must(s.zdd.Without(f, s.literals(false)...))
	for _, l := range work.Must(s.zdd.Pick(s.lits[:0], universal)) {
		s.note(l.Not())
	}
	return universal != ddkernel.NoClauses
}
