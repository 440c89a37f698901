package abstraction

import (
	"slices"

	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/internal/structure/strategy"
	"github.com/qrace/qrace/qbf"
)

// playbook collects the winner's strategy from the wins of its scopes.
type playbook struct {
	*strategy.Strategy
	// An existential scope plays the first values with which it has won whose blamed heads are all satisfied.
	lists []*strategy.List
	// A win of a universal scope is a reduction: the blamed heads together are a clause that follows from earlier ones.
	reductions strategy.Log
}

func (s *solver) noteExistentialWin(sc *scope) {
	b := s.playbook
	if b == nil || b.Winner != qbf.Exists {
		return
	}
	if sc.list == nil {
		sc.list = b.NewList()
		b.lists = work.Append(s.meter, b.lists, sc.list)
	}
	open := work.Make[strategy.Edge](s.meter, len(sc.blame))
	defer work.Free(s.meter, open)
	for i, h := range sc.blame {
		open[i] = b.Fails(s.literals(h))
	}
	sc.list.Add(b.Or(open...).Not())
	for _, v := range sc.vars {
		sc.list.Fix(v.Lit(s.isTrue[v.Pos()]))
	}
}

func (s *solver) noteUniversalWin(sc *scope, blame []head) {
	b := s.playbook
	if b == nil || b.Winner != qbf.ForAll {
		return
	}
	s.clause = s.clause[:0]
	for _, h := range blame {
		for _, l := range s.literals(h)[s.outside(sc, h).length:] {
			s.clause = append(s.clause, l.Not())
		}
	}
	slices.Sort(s.clause)
	b.reductions.Add(s.meter, slices.Compact(s.clause)...)
	for _, h := range sc.blame {
		b.reductions.Unless(s.meter, s.literals(h)...)
	}
}

func (b *playbook) close() *strategy.Strategy {
	for _, list := range b.lists {
		list.Close()
	}
	b.reductions.Replay(b.Strategy)
	return b.Strategy
}
