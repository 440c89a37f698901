package solutions

import (
	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/internal/solver/sat"
	"github.com/qrace/qrace/qbf"
)

// satFinder serves a player whose opponent has no real move, with one incremental solver.
type satFinder struct {
	solver *sat.Solver
	region *region
	loaded int // of the region's blocking clauses
}

func newSATFinder(s *search, r *region) *satFinder {
	f, solver := s.Formula, sat.New(s.meter, sat.Config{Seed: s.Seed})
	for range f.Outermost().Len() {
		solver.NewVar()
	}
	for _, l := range r.fixed {
		solver.AddClause(l)
	}
	if s.Player == qbf.Exists {
		for clause := range f.Clauses() {
			solver.AddClause(f.Reduce(clause)...)
		}
		return &satFinder{solver: solver, region: r}
	}
	// The universal player needs some clause to be false.
	falsified := work.Make[qbf.Lit](s.meter, f.NumClauses())
	defer work.Free(s.meter, falsified)
	for i := range falsified {
		falsified[i] = solver.NewVar().Pos()
		for _, l := range f.Clause(i) {
			solver.AddClause(falsified[i].Not(), l.Not())
		}
	}
	solver.AddClause(falsified...)
	return &satFinder{solver: solver, region: r}
}

func (s *satFinder) find(values []qbf.Lit) bool {
	for ; s.loaded < len(s.region.blocking); s.loaded++ {
		s.solver.AddClause(s.region.blocking[s.loaded]...)
	}
	if s.solver.Solve() != qbf.True {
		return false
	}
	for v := range qbf.Var(len(values)) {
		values[v] = v.Lit(s.solver.Value(v.Pos()))
	}
	return true
}

func (s *satFinder) close() { s.solver.Release() }
