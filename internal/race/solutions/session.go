package solutions

import (
	"context"

	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/internal/race/pool"
	"github.com/qrace/qrace/internal/race/session"
	"github.com/qrace/qrace/qbf"
)

// Session decides a store's formula under assumptions. An unknown verdict comes with an error.
type Session func(ctx context.Context, limits pool.Limits, assumed []qbf.Lit) (session.Answer, error)

// sessionFinder asks one session for all solutions. Each region's blocking clauses are a frame.
type sessionFinder struct {
	*search
	store  *session.Store
	ask    Session
	region *region
	loaded int // of the region's blocking clauses

	// A universal player cannot be bound by clauses. Instead the opponent may point to a blocked cube
	// that the move is in, which excuses every clause.
	excuse   qbf.Var
	pointers []qbf.Lit
}

// replyLevel is where the opponent of a universal player first moves.
const replyLevel qbf.Level = 2

func newSessionFinder(s *search) *sessionFinder {
	f, finder := s.Formula, &sessionFinder{search: s}
	if s.Player == qbf.Exists {
		finder.store = session.Load(f, false)
	} else {
		finder.store = session.New()
		for v := range qbf.Var(f.NumVars()) {
			finder.store.Declare(session.LevelOf(f, v), f.Number(v.Pos()))
		}
		finder.excuse = finder.store.Declare(replyLevel, 0)
		for clause := range f.Clauses() {
			s.meter.Tick(4 + len(clause))
			finder.store.Add(append(clause, finder.excuse.Pos())...) // a formula's clause has no room to spare
		}
	}
	finder.ask = work.Must(s.Open(finder.store))
	return finder
}

func (s *sessionFinder) enter(r *region) finder {
	s.region, s.loaded = r, 0
	s.store.Push()
	return s
}

func (s *sessionFinder) close() { _ = s.store.Pop() } // enter has pushed

func (s *sessionFinder) find(values []qbf.Lit) bool {
	for ; s.loaded < len(s.region.blocking); s.loaded++ {
		s.block(s.region.blocking[s.loaded])
	}
	if s.Player == qbf.ForAll {
		s.store.Push()
		defer s.close()
		s.store.Add(append([]qbf.Lit{s.excuse.Neg()}, s.pointers[:s.loaded]...)...)
	}
	answer := work.Must(s.ask(s.ctx, s.limits(), s.region.fixed))
	if answer.Verdict != s.Player.Goal() {
		return false
	}
	// If the region fixes the whole block, the move is a later one.
	for _, lits := range [...][]qbf.Lit{answer.Move, s.region.fixed} {
		for _, l := range lits {
			if int(l.Var()) < len(values) {
				values[l.Var()] = l
			}
		}
	}
	return true
}

func (s *sessionFinder) block(clause []qbf.Lit) {
	if s.Player == qbf.Exists {
		s.store.Add(clause...)
		return
	}
	if s.loaded == len(s.pointers) {
		s.pointers = append(s.pointers, s.store.Declare(replyLevel, 0).Pos())
	}
	for _, l := range clause {
		s.store.Add(s.pointers[s.loaded].Not(), l.Not())
	}
}

// limits leaves a core to the diagram. If there is only one, the race is parked while the diagram has it.
func (s *search) limits() pool.Limits {
	work.Check(s.meter.Checkpoint())
	select {
	case <-s.rivalDone:
		return pool.Limits{Cores: s.Jobs, Memory: s.Memory}
	default:
	}
	if s.Jobs > 1 {
		return pool.Limits{Cores: s.Jobs - 1, Memory: s.Memory}
	}
	return pool.Limits{Cores: 1, Memory: s.Memory, Lender: s.meter.Checkpoint}
}
