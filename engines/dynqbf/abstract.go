package dynqbf

import (
	"github.com/qrace/qrace/ddkernel"
	"github.com/qrace/qrace/qbf"
)

// nextAbstraction returns what can be taken out at the deepest level of the surveyed tables.
//
// The tables do not depend on deeper levels, so this level's quantifier moves inside those and on to
// the tables alone. A universal one distributes over the conjunction with the rest of the matrix. An
// existential one takes the sets and the removed variables, which the rest does not have.
func (s *solver) nextAbstraction() abstraction {
	at := s.seen.deepest
	allowed := s.early
	if int(at) == len(s.formula.Prefix())-1 {
		allowed = s.innermost
	}
	if at < 0 || !allowed && !s.finished() {
		return keepAll()
	}
	s.chosen = s.chosen[:0]
	for _, v := range s.leading(s.seen.support, at) {
		if s.removed(v) || s.player(at) == qbf.ForAll {
			s.chosen = append(s.chosen, v)
		}
	}
	return abstraction{s.player(at), s.chosen, at}
}

// joinAndAbstract joins two tables without building what would be abstracted next.
func (s *solver) joinAndAbstract(a, b table) table {
	s.inspect(a, b)
	out := s.nextAbstraction()
	if out.level == 0 && (s.history.wanted || len(a.choices)*len(b.choices) > 1) {
		out = keepAll()
	}
	return s.join(a, b, out)
}

// abstract evaluates quantifiers from the inside for as long as it can. It leaves t surveyed.
func (s *solver) abstract(t table) table {
	for {
		t = s.measured(t)
		out := s.nextAbstraction()
		switch {
		case out.level == leafLevel || len(out.vars) == 0 && s.seen.deepestSet < out.level:
			return t
		case out.level == 0:
			t = s.abstractOutermost(t, out)
		default:
			t = s.join(t, s.single(ddkernel.True, noTrace), out)
		}
	}
}

// abstractOutermost evaluates a table whose choices are BDDs over the outermost block.
func (s *solver) abstractOutermost(t table, out abstraction) table {
	origin := noTrace
	for _, c := range t.choices {
		origin = s.history.either(wins(out.quantifier, c.nest.function()), c.trace, origin)
	}
	value := s.quantify(out.quantifier, s.fold(0, t.choices), out.vars)
	t.choices = append(t.choices[:0], choice{nest(value), origin})
	return t
}
