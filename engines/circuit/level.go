package circuit

import (
	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/internal/solver/sat"
	"github.com/qrace/qrace/internal/structure/andgraph"
	"github.com/qrace/qrace/qbf"
)

const (
	levelBytes = 1024

	// lookaheadWires bounds the copies of the matrix that all levels together start with.
	lookaheadWires = 4 << 20
	// lookaheadLevels bounds how many of them one round of play must go through.
	lookaheadLevels = 48
)

// wire is an edge in a level's own numbering of the gates that it reads.
type wire uint32

func (w wire) not() wire { return w ^ 1 }

// gate is a level's copy of a node.
type gate struct {
	node     node
	variable qbf.Var
	named    bool    // it has a SAT variable
	defined  [2]bool // by sign: the literal has clauses that make it imply the wire
	required [2]bool // by sign: the wire is among the roots
	height   uint32
}

// level is one block of the prefix, with the clauses over gates that its player's move must satisfy.
type level struct {
	depth depth
	side  qbf.Quantifier
	sat   *sat.Solver

	gates    []gate // operands first
	starts   []uint32
	operands []wire
	wires    map[node]wire
	roots    []wire // the members of the clauses
	own      []wire // the inputs that this level chooses
	wireOf   []wire // by SAT variable

	// What follows holds for the outer moves of the moment, and only grows until they change.
	certainties []certainty // by wire
	reached     []bool      // by wire
	rootsSeen   int
	assumptions []qbf.Lit
}

func (l *level) operandsOf(w wire) []wire { return l.operands[l.starts[w/2]:l.starts[w/2+1]] }

func (l *level) edge(w wire) edge { return l.gates[w/2].node.Pos() ^ edge(w&1) }

// enter returns a level for a turn under new outer moves.
func (s *solver) enter(d depth) *level {
	if s.levels[d] == nil {
		s.levels[d] = s.newLevel(d)
	}
	l := s.levels[d]
	l.certainties, l.reached, l.rootsSeen, l.assumptions = l.certainties[:0], l.reached[:0], 0, l.assumptions[:0]
	if d == s.open {
		l.assumptions = work.Append(s.meter, l.assumptions, s.given...)
	}
	return l
}

func (l *level) wire(literal qbf.Lit) wire { return l.wireOf[literal.Var()] ^ wire(literal&1) }

func (s *solver) newLevel(d depth) *level {
	work.Check(s.meter.Reserve(levelBytes))
	l := &level{depth: d, side: s.side(d), sat: sat.New(s.meter, sat.Config{Seed: s.seed}), wires: map[node]wire{}}
	l.starts = work.Append(s.meter, l.starts, 0)
	s.requireGoal(l)
	return l
}

func (l *level) release(meter *work.Meter) {
	l.sat.Release()
	for _, wires := range [...][]wire{l.operands, l.roots, l.own, l.wireOf} {
		work.Free(meter, wires)
	}
	work.Free(meter, l.gates)
	work.Free(meter, l.starts)
	work.Free(meter, l.certainties)
	work.Free(meter, l.reached)
	work.Free(meter, l.assumptions)
	meter.Release(levelBytes + work.EntryBytes*int64(len(l.wires)))
}

// requireGoal gives the last player the matrix. One more level, without inputs, gives the opponent its
// negation: that level always loses, which is how a win is explained.
func (s *solver) requireGoal(l *level) {
	d, goal := l.depth, s.goal(l.side)
	switch {
	case d > s.last:
		s.require(l, []edge{goal})
	case d == s.last:
		s.requireAll(l, goal)
	case s.lookahead == "none" || s.last-d > lookaheadLevels || int(s.last-d)*s.size > lookaheadWires:
	case s.lookahead == "both" || s.lookahead == "last" && l.side == s.side(s.last):
		// A player who cannot win even by choosing all later inputs has lost.
		s.requireAll(l, goal)
	default:
		// The move must not settle the matrix in favour of the opponent.
		s.begin(d, 0)
		s.requireAll(l, s.project(goal.Not()).Not())
	}
}

// requireAll adds a clause for each conjunct of e.
func (s *solver) requireAll(l *level, e edge) {
	var clause []edge
	for _, conjunct := range s.conjuncts([]edge{e}) {
		clause = append(clause[:0], conjunct)
		if operands := s.graph.Operands(conjunct.Var()); len(operands) > 0 {
			clause = clause[:0]
			for _, operand := range operands {
				clause = append(clause, operand.Not())
			}
		}
		s.require(l, clause)
	}
}

// conjuncts opens nested conjunctions.
func (m *matrix) conjuncts(pending []edge) []edge {
	var found []edge
	seen := map[edge]bool{}
	for len(pending) > 0 {
		e := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		m.meter.Tick(4)
		switch {
		case !e.Positive() || !m.graph.IsGate(e.Var()):
			found = append(found, e)
		case !seen[e]:
			seen[e] = true
			pending = append(pending, m.graph.Operands(e.Var())...)
		}
	}
	return found
}

// require makes the level's player keep one of the edges true.
func (s *solver) require(l *level, edges []edge) {
	s.clause = s.clause[:0]
	for _, e := range edges {
		switch e {
		case andgraph.True:
			return
		case andgraph.False:
			continue
		}
		w := s.copyIn(l, e)
		if required := &l.gates[w/2].required[w&1]; !*required {
			*required, l.roots = true, work.Append(s.meter, l.roots, w)
		}
		s.clause = work.Append(s.meter, s.clause, s.literal(l, w))
	}
	l.sat.AddClause(s.clause...)
}

// copyIn returns the level's wire for an edge, and first copies the gates below it that the level lacks.
func (s *solver) copyIn(l *level, e edge) wire {
	s.meter.Tick(3)
	if w, known := l.wires[e.Var()]; known {
		return w ^ wire(e&1)
	}
	// A positive edge on the stack is still to be opened; a negative one has its operands copied.
	for stack := []edge{e.Var().Pos()}; len(stack) > 0; {
		top := stack[len(stack)-1]
		n := top.Var()
		stack = stack[:len(stack)-1]
		s.meter.Tick(6)
		if !top.Positive() {
			s.copyGate(l, n)
		} else if _, known := l.wires[n]; !known {
			stack = append(stack, n.Neg())
			for _, operand := range s.graph.Operands(n) {
				stack = append(stack, operand.Var().Pos())
			}
		}
	}
	return l.wires[e.Var()] ^ wire(e&1)
}

func (s *solver) copyGate(l *level, n node) {
	work.Check(s.meter.Reserve(work.EntryBytes))
	w, g := wire(2*len(l.gates)), gate{node: n}
	for _, operand := range s.graph.Operands(n) {
		from := l.wires[operand.Var()] ^ wire(operand&1)
		l.operands = work.Append(s.meter, l.operands, from)
		g.height = max(g.height, l.gates[from/2].height+1)
		s.meter.Tick(3)
	}
	l.wires[n] = w
	l.gates = work.Append(s.meter, l.gates, g)
	l.starts = work.Append(s.meter, l.starts, uint32(len(l.operands)))
	if g.height == 0 && s.depths[n] == l.depth {
		l.own = work.Append(s.meter, l.own, w)
		s.literal(l, w)
	}
}

func (s *solver) literal(l *level, w wire) qbf.Lit {
	g := &l.gates[w/2]
	if !g.named {
		g.variable, g.named = l.sat.NewVar(), true
		l.wireOf = work.Append(s.meter, l.wireOf, w&^1)
	}
	return g.variable.Pos() ^ qbf.Lit(w&1)
}

// define adds the clauses by which a wire's literal implies the wire.
func (s *solver) define(l *level, w wire) {
	l.gates[w/2].defined[w&1] = true
	unless := s.literal(l, w).Not()
	if w&1 == 0 {
		for _, operand := range l.operandsOf(w) {
			l.sat.AddClause(unless, s.literal(l, operand))
		}
		return
	}
	s.clause = work.Append(s.meter, s.clause[:0], unless)
	for _, operand := range l.operandsOf(w) {
		s.clause = work.Append(s.meter, s.clause, s.literal(l, operand.not()))
	}
	l.sat.AddClause(s.clause...)
}
