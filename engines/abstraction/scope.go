package abstraction

import (
	"slices"

	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/internal/solver/sat"
	"github.com/qrace/qrace/internal/structure/strategy"
	"github.com/qrace/qrace/qbf"
)

const solverBytes = 2048 // an empty SAT solver and a scope's maps

// scope is the variables of one player in one independent part of the formula. Its children belong
// to the other player; a universal scope has exactly one.
type scope struct {
	side     qbf.Quantifier
	from     qbf.Var    // the variables before this one are outside
	vars     []qbf.Var  // sorted once open; vars[i] is variable i of the SAT solver
	clauses  []clauseID // those whose last literal is here
	children []*scope
	height   int // the most scopes on a path below
	size     int // clauses here and below

	sat         *sat.Solver
	favours     []favour // ascending by literal
	favourOf    map[headID]qbf.Lit
	goalOf      map[headID]qbf.Lit
	assumptions []qbf.Lit

	blame  []head
	held   bool   // of a universal scope: its last result was true
	played []byte // of a universal scope: the values that it chose last
	copies map[copyKey]*scopeCopy
	copied int // expansions learnt
	list   *strategy.List
}

// favour is a SAT literal that may be true only if the outer values treat a head as the scope's
// player wishes: satisfied for the existential player, falsified for the universal one.
type favour struct {
	literal qbf.Lit
	head    head
}

// open gives a scope its SAT solver.
func (s *solver) open(sc *scope) {
	work.Check(s.meter.Reserve(solverBytes))
	slices.Sort(sc.vars)
	sc.sat = sat.New(s.meter, sat.Config{Seed: s.seed})
	sc.favourOf, sc.goalOf = map[headID]qbf.Lit{}, map[headID]qbf.Lit{}
	for _, v := range sc.vars {
		mostlyPositive := len(s.With(v.Pos())) > len(s.With(v.Neg()))
		sc.sat.SetPhase(sc.sat.NewVar().Lit(mostlyPositive == (sc.side == qbf.Exists)))
	}
	for _, c := range sc.clauses {
		s.clause = s.appendSatisfying(s.clause[:0], sc, s.whole(c))
		sc.sat.AddClause(s.clause...)
	}
}

// local returns the SAT literal for a literal of the scope's own.
func (sc *scope) local(l qbf.Lit) qbf.Lit {
	place, _ := slices.BinarySearch(sc.vars, l.Var())
	return qbf.Var(place).Lit(l.Positive())
}

func (s *solver) favourFor(sc *scope, outer head) qbf.Lit {
	id := s.idOf(outer)
	if s.strong && sc.side == qbf.Exists {
		// The strong refinement reads a blamed clause's inner literals, so cores must tell clauses apart.
		id = headID(outer.clause)
	}
	literal, known := sc.favourOf[id]
	if !known {
		work.Check(s.meter.Reserve(work.EntryBytes))
		literal = sc.sat.NewVar().Pos()
		// A choice that asks no favour wins against more outer values.
		sc.sat.Prefer(literal.Not())
		sc.favourOf[id] = literal
		sc.favours = work.Append(s.meter, sc.favours, favour{literal, outer})
	}
	return literal
}

// appendSatisfying appends the ways in which an existential scope can have a head satisfied.
func (s *solver) appendSatisfying(clause []qbf.Lit, sc *scope, h head) []qbf.Lit {
	s.meter.Tick(3 * int(h.length))
	outer := s.outside(sc, h)
	if outer.length > 0 {
		clause = append(clause, s.favourFor(sc, outer))
	}
	for _, l := range s.literals(h)[outer.length:] {
		clause = append(clause, sc.local(l))
	}
	return clause
}

// choose looks for values that meet all the scope has learnt, and puts them in play.
func (s *solver) choose(sc *scope) bool {
	s.satCalls++
	sc.assumptions = work.Grow(s.meter, sc.assumptions[:0], len(sc.favours))
	for _, f := range sc.favours {
		if s.anyTrue(s.literals(f.head)) != (sc.side == qbf.Exists) {
			sc.assumptions = append(sc.assumptions, f.literal.Not())
		}
	}
	if sc.sat.Solve(sc.assumptions...) != qbf.True {
		return false
	}
	s.meter.Tick(10 + len(sc.vars)/2)
	sc.played = sc.played[:0]
	for i, v := range sc.vars {
		chosen := v.Lit(sc.sat.Value(qbf.Var(i).Pos()))
		s.setTrue(chosen)
		if sc.side == qbf.ForAll {
			sc.played = append(sc.played, byte(chosen&1))
		}
	}
	return true
}

func (s *solver) setTrue(l qbf.Lit) { s.isTrue[l], s.isTrue[l.Not()] = true, false }

func (s *solver) anyTrue(literals []qbf.Lit) bool {
	s.meter.Tick(1 + len(literals)/4)
	for _, l := range literals {
		if s.isTrue[l] {
			return true
		}
	}
	return false
}

func (s *solver) allSatisfied(heads []head) bool {
	return !slices.ContainsFunc(heads, func(h head) bool { return !s.anyTrue(s.literals(h)) })
}
