package expansion

import (
	"slices"

	"github.com/qrace/qrace/internal/structure/andgraph"
)

// Simplification sweeps the conjuncts until nothing changes, or it has seen this many of them.
const (
	sweepsPerConjunct = 8
	sweepAllowance    = 20_000
)

// simplifier applies units, pure literals and universal reduction to the bound variables of a game.
type simplifier struct {
	*solver
	boundFrom depth
	clauses   []edge
	circuits  []edge // the conjuncts that are not clauses over inputs
	forced    []edge
	occurring []node // inputs with signs set
	negations []edge // the clause last shortened, negated
	lost      bool

	rewrittenAt int // how many values were forced when the circuits were last rewritten
}

// simplify returns an equivalent of g under an assignment, and the values that it chose on the way.
func (s *solver) simplify(g game, assignment []edge) (game, []edge) {
	for _, e := range assignment {
		s.assign(e)
	}
	z := simplifier{solver: s, boundFrom: g.boundFrom, clauses: make([]edge, 0, len(g.conjuncts)), rewrittenAt: -1}
	z.sortIn(g.conjuncts)
	// Each block that a sweep removes saves a level of recursion, which would cost more than the sweep.
	sweeps := sweepsPerConjunct + len(s.depthSeen) - int(min(g.boundFrom, depth(len(s.depthSeen))))
	for budget := sweepAllowance + sweeps*len(g.conjuncts); budget > 0 && !z.lost; {
		before, ticks := len(z.forced), s.meter.Ticks()
		z.rewriteCircuits()
		budget -= len(z.clauses) + int(s.meter.Ticks()-ticks)/4
		z.propagateUnits()
		z.assignPureLiterals()
		if len(z.forced) == before {
			break
		}
		// Units travel along the sweep, so turning round lets chains run both ways.
		slices.Reverse(z.clauses)
	}
	result := z.rebuild()
	s.unassign(assignment)
	s.unassign(z.forced)
	return result, z.forced
}

// sortIn files conjuncts as clauses or circuits, and opens nested conjunctions.
func (z *simplifier) sortIn(conjuncts []edge) {
	var opened []edge
	for pending := conjuncts; len(pending) > 0; {
		from := len(opened)
		for _, e := range pending {
			z.meter.Tick(1)
			switch state := &z.nodes[e.Var()]; {
			case e.Var() == 0:
				z.lost = z.lost || e == andgraph.False
			case state.isGate && e.Positive():
				if state.signs == 0 {
					state.signs, opened = 1, append(opened, e)
				}
			case state.isFlat:
				z.clauses = append(z.clauses, e)
			default:
				z.circuits = append(z.circuits, e)
			}
		}
		pending = nil
		for _, e := range opened[from:] {
			pending = append(pending, z.graph.Operands(e.Var())...)
		}
	}
	for _, e := range opened {
		z.nodes[e.Var()].signs = 0
	}
}

func (z *simplifier) rewriteCircuits() {
	if z.rewrittenAt == len(z.forced) {
		return
	}
	z.rewrittenAt = len(z.forced)
	circuits := z.circuits
	z.circuits = nil
	z.substitute(circuits)
	z.sortIn(circuits)
}

func (z *simplifier) force(e edge) {
	z.assign(e)
	z.logForced(e)
	z.forced = append(z.forced, e)
}

// shorten loads a clause's unassigned literals into z.negations, unless the clause is satisfied.
func (z *simplifier) shorten(clause edge) (satisfied bool) {
	operands := z.graph.Operands(clause.Var())
	if len(operands) == 0 {
		operands = []edge{clause.Not()}
	}
	z.meter.Tick(1 + len(operands)/2)
	z.negations = z.negations[:0]
	for _, operand := range operands {
		switch z.imageOf(operand) {
		case andgraph.False:
			return true
		case andgraph.True:
		default:
			z.negations = append(z.negations, operand)
		}
	}
	return false
}

// reduce applies universal reduction to the shortened clause. If nothing is left the game is lost,
// and the universal player's move is to falsify the clause.
func (z *simplifier) reduce() {
	keepBefore, universals := z.boundFrom, false
	for _, e := range z.negations {
		if state := &z.nodes[e.Var()]; state.universal {
			universals = true
		} else {
			keepBefore = max(keepBefore, state.depth)
		}
	}
	if universals {
		z.logReduction(keepBefore)
		kept := z.negations[:0]
		for _, e := range z.negations {
			if state := &z.nodes[e.Var()]; !state.universal || state.depth < keepBefore {
				kept = append(kept, e)
			}
		}
		if len(kept) == 0 {
			for _, e := range z.negations {
				z.force(e)
			}
		}
		z.negations = kept
	}
	z.lost = len(z.negations) == 0
}

// propagateUnits drops satisfied clauses, and notes the signs of the variables in the others.
func (z *simplifier) propagateUnits() {
	open := z.clauses[:0]
	for _, clause := range z.clauses {
		if z.lost {
			return
		}
		if z.shorten(clause) {
			continue
		}
		// Signs are noted before reduction, since the stored clause keeps the reduced literals.
		for _, e := range z.negations {
			z.noteSigns(e.Var(), 2>>(e&1))
		}
		z.reduce()
		if len(z.negations) == 1 && z.nodes[z.negations[0].Var()].depth >= z.boundFrom {
			z.force(z.negations[0].Not())
		} else {
			open = append(open, clause)
		}
	}
	z.clauses = open
}

func (z *simplifier) noteSigns(n node, signs uint8) {
	state := &z.nodes[n]
	if state.signs == 0 {
		z.occurring = append(z.occurring, n)
	}
	state.signs |= signs
}

func (z *simplifier) noteSignsInCircuits() {
	for _, root := range z.circuits {
		z.noteSigns(root.Var(), 1<<(root&1))
	}
	for _, n := range slices.Backward(z.graph.Cone(z.circuits)) {
		signs := z.nodes[n].signs
		bySign := [2]uint8{signs, signs>>1 | signs&1<<1}
		for _, operand := range z.graph.Operands(n) {
			z.noteSigns(operand.Var(), bySign[operand&1])
		}
		z.meter.Tick(2)
	}
}

func (z *simplifier) assignPureLiterals() {
	enabled := z.assignPure && !z.lost
	if enabled {
		z.noteSignsInCircuits()
	}
	for _, n := range z.occurring {
		state := &z.nodes[n]
		if enabled && state.signs != 3 && !state.isGate && state.depth >= z.boundFrom && state.image == n.Pos() {
			z.force(n.Lit((state.signs == 1) != state.universal))
		}
		state.signs = 0
	}
	z.occurring = z.occurring[:0]
}

// rebuild returns the conjuncts under the assignment, each once.
func (z *simplifier) rebuild() game {
	z.rewriteCircuits()
	conjuncts := z.circuits
	for _, clause := range z.clauses {
		if z.lost {
			break
		}
		if z.shorten(clause) {
			continue
		}
		z.reduce()
		if len(z.negations) != len(z.graph.Operands(clause.Var())) {
			clause = z.and(z.negations).Not()
		}
		conjuncts = append(conjuncts, clause)
	}
	if z.lost {
		return lostGame()
	}
	distinct := conjuncts[:0]
	for _, e := range conjuncts {
		if state, sign := &z.nodes[e.Var()], uint8(1)<<(e&1); state.signs&sign == 0 {
			state.signs |= sign
			distinct = append(distinct, e)
		}
	}
	for _, e := range distinct {
		z.nodes[e.Var()].signs = 0
	}
	return game{distinct, z.boundFrom}
}
