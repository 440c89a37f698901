package dynqbf

import (
	"github.com/qrace/qrace/ddkernel"
	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/internal/solver/diagram"
	"github.com/qrace/qrace/qbf"
)

// choice is a member of a set, with what the witness needs to know of it.
type choice struct {
	nest  nest
	trace trace
}

// table is the result for a subtree: the set at the outermost level, which alone may have one member.
type table struct {
	choices []choice
	members int // of all its sets, at its last survey
	size    int // the nodes of its BDDs
	nextTry int // the weight at which splits are tried again
}

// abstraction is what a join takes out of its result.
type abstraction struct {
	quantifier qbf.Quantifier
	vars       []ddkernel.Var // quantified in each BDD
	level      level          // whose sets, which must hold BDDs only, are evaluated; or leafLevel
}

func keepAll() abstraction { return abstraction{level: leafLevel} }

func (s *solver) single(f ddkernel.Func, origin trace) table {
	return table{choices: work.Append(s.meter, nil, choice{nest(f), origin}), members: 1}
}

func (t table) is(constant nest) bool { return len(t.choices) == 1 && t.choices[0].nest == constant }

// join conjoins two tables, which it uses up: each player now picks from both (algorithm 3).
func (s *solver) join(a, b table, out abstraction) table {
	s.out, s.joining = out, s.memo.begin()
	if len(a.choices)*len(b.choices) >= int(setBit) {
		work.Check(work.ErrMemory)
	}
	for i, x := range a.choices {
		for j, y := range b.choices {
			// Until the redundant pairs are gone, a pair's number stands in for its trace.
			s.push(choice{s.joinNests(x.nest, y.nest), trace(i*len(b.choices) + j)})
		}
	}
	joined := table{choices: work.Append(s.meter, nil, s.essential(0, s.stack)...), nextTry: max(a.nextTry, b.nextTry)}
	s.stack = s.stack[:0]
	for i, c := range joined.choices {
		pair := int(c.trace)
		joined.choices[i].trace = s.history.both(a.choices[pair/len(b.choices)].trace, b.choices[pair%len(b.choices)].trace)
	}
	work.Free(s.meter, a.choices)
	work.Free(s.meter, b.choices)
	return joined
}

func (s *solver) push(c choice) { s.stack = work.Append(s.meter, s.stack, c) }

// joinNests recurses once for each level that has a set, so no deeper than deepestSplit.
func (s *solver) joinNests(a, b nest) nest {
	a, b = min(a, b), max(a, b)
	switch {
	case a == falsity:
		return falsity
	case b.isLeaf():
		return nest(s.joinLeaves(a.function(), b.function()))
	}
	if known, ok := s.memo.find(s.joining, a, b); ok {
		return known
	}
	at, base := min(s.levelOf(a), s.levelOf(b)), len(s.stack)
	var aloneA, aloneB [1]nest
	for _, x := range s.choices(a, at, &aloneA) {
		for _, y := range s.choices(b, at, &aloneB) {
			s.push(choice{nest: s.joinNests(x, y)})
		}
	}
	joined := s.enclose(at, s.stack[base:])
	s.stack = s.stack[:base]
	return s.memo.remember(s.joining, a, b, joined)
}

func (s *solver) joinLeaves(f, g ddkernel.Func) ddkernel.Func {
	s.meter.Tick(4 + len(s.out.vars))
	if len(s.out.vars) == 0 {
		return work.Must(s.bdd.And(f, g))
	}
	if s.out.quantifier == qbf.Exists {
		return work.Must(s.bdd.AndExists(f, g, s.out.vars...))
	}
	return work.Must(s.bdd.And(s.quantify(qbf.ForAll, f, s.out.vars), s.quantify(qbf.ForAll, g, s.out.vars)))
}

// enclose returns the set of some choices, or its value if the join evaluates that level.
func (s *solver) enclose(at level, choices []choice) nest {
	if at == s.out.level {
		return nest(s.fold(at, choices))
	}
	s.scratch = s.scratch[:0]
	for _, c := range s.essential(at, choices) {
		s.scratch = work.Append(s.meter, s.scratch, c.nest)
	}
	return s.intern(at, s.scratch)
}

// fold returns where the player of a level wins with one of some BDDs. It overwrites them.
func (s *solver) fold(at level, leaves []choice) ddkernel.Func {
	player := s.player(at)
	return diagram.Merge(leaves, func(a, b choice) choice {
		s.meter.Tick(4)
		neither := work.Must(s.bdd.And(wins(player, a.nest.function()).Not(), wins(player, b.nest.function()).Not()))
		return choice{nest: nest(wins(player, neither.Not()))}
	}).nest.function()
}

// wins returns where a player wins if the matrix is f. It is its own inverse.
func wins(player qbf.Quantifier, f ddkernel.Func) ddkernel.Func {
	if player == qbf.ForAll {
		return f.Not()
	}
	return f
}

func (s *solver) quantify(player qbf.Quantifier, f ddkernel.Func, vars []ddkernel.Var) ddkernel.Func {
	if f <= ddkernel.True {
		return f
	}
	s.meter.Tick(4 + len(vars))
	return wins(player, work.Must(s.bdd.Exists(wins(player, f), vars...)))
}
