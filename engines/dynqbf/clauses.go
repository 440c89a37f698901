package dynqbf

import (
	"github.com/qrace/qrace/ddkernel"
	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/internal/solver/diagram"
	"github.com/qrace/qrace/internal/structure/occurrence"
	"github.com/qrace/qrace/qbf"
)

// conjoin returns the table of some clauses.
func (s *solver) conjoin(clauses []occurrence.Clause) table {
	s.functions = work.Append(s.meter, s.functions[:0], ddkernel.True)
	for _, c := range clauses {
		s.lits = s.layout.Clause(s.lits, s.formula.Clause(int(c)))
		s.functions = work.Append(s.meter, s.functions, work.Must(s.bdd.Clause(s.lits...)))
	}
	all := diagram.Merge(s.functions, func(f, g ddkernel.Func) ddkernel.Func { return work.Must(s.bdd.And(f, g)) })
	t := s.single(all, noTrace)
	t.size = work.Must(s.bdd.Size(all))
	return t
}

// cover finds the clauses of higher nodes that lie within a table's variables.
type cover struct {
	first   []int32 // by node: the first of its subtree
	added   []int32 // by clause: the node after the latest that took it early
	present []int32 // by variable: the node after the latest whose table had it
	clauses []occurrence.Clause
}

func (s *solver) newCover() cover {
	c := cover{
		first: work.Make[int32](s.meter, len(s.tree)), added: work.Make[int32](s.meter, s.formula.NumClauses()),
		present: work.Make[int32](s.meter, len(s.home)),
	}
	for at := range c.first {
		c.first[at] = int32(at)
	}
	for at, node := range s.tree {
		s.meter.Tick(1)
		c.first[node.Parent] = min(c.first[node.Parent], c.first[at])
	}
	return c
}

// constrain conjoins to a surveyed table the clauses of higher nodes that bring it no new variable, unless
// its subtree has had them. They erase differences between BDDs that cannot matter. The table stays surveyed.
func (s *solver) constrain(t table) table {
	c, stamp := &s.cover, int32(s.node+1)
	for _, v := range s.seen.support {
		c.present[v] = stamp
	}
	c.clauses = c.clauses[:0]
	for _, v := range s.seen.support {
		// A variable's clauses are at the only child of the node that removes it.
		holder := int(s.home[v]) - 1
		if holder <= s.node {
			continue
		}
		clauses := s.tree[holder].Clauses
		for _, clause := range clauses[:min(len(clauses), mostCovered)] {
			s.meter.Tick(1)
			if c.added[clause] <= c.first[s.node] && s.within(s.formula.Clause(int(clause)), stamp) {
				c.added[clause], c.clauses = stamp, work.Append(s.meter, c.clauses, clause)
			}
		}
	}
	if len(c.clauses) == 0 {
		return t
	}
	return s.abstract(s.join(t, s.conjoin(c.clauses), keepAll()))
}

// mostCovered bounds the clauses of one node that every table below it looks at.
const mostCovered = 256

func (s *solver) within(clause []qbf.Lit, stamp int32) bool {
	for _, l := range clause {
		s.meter.Tick(1)
		if s.cover.present[s.layout.Var(l.Var())] != stamp {
			return false
		}
	}
	return true
}
