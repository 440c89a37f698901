package zqsat

import (
	"slices"

	"github.com/qrace/qrace/ddkernel"
	"github.com/qrace/qrace/internal/base/work"
)

// followWinner finds values with which the outermost block's player wins f, given f's truth.
// It retraces the search, so the memo table answers its questions.
func (s *search) followWinner(f ddkernel.Family, truth bool) {
	frame := len(s.held)
	defer func() { s.held = s.held[:frame] }()
	if f = s.simplify(f); f == ddkernel.NoClauses || f.HasEmptyClause() {
		return
	}
	l := s.chooseBranch()
	if s.layout.Depth(l.Var()) > 0 {
		return
	}
	s.hold(f)
	parts := s.divide(f)
	switch {
	case len(parts) > 1 && truth:
		for _, part := range parts {
			s.followWinner(part, truth)
		}
	case len(parts) > 1:
		s.followWinner(parts[slices.IndexFunc(parts, func(part ddkernel.Family) bool { return !s.ask(part) })], truth)
	default:
		if s.ask(s.assign(f, l)) != truth {
			l = l.Not()
		}
		s.note(l)
		s.followWinner(s.assign(f, l), truth)
	}
}

// ask decides a matrix without noting the values tried on the way.
func (s *search) ask(f ddkernel.Family) bool {
	values := s.values
	s.values = nil
	truth := s.decide(f)
	s.values = values
	return truth
}

// note records that lits are true, if a witness is being sought.
func (s *search) note(lits ...ddkernel.Lit) {
	if s.values == nil {
		return
	}
	for _, l := range lits {
		s.values[l.Var()] = l.Positive()
	}
}

// falsifyUniversalClause looks for a clause with no existential, and notes the values that falsify it.
// The rules would reduce it to the empty clause, and lose them.
func (s *search) falsifyUniversalClause(f ddkernel.Family) bool {
	if f == ddkernel.NoClauses || !s.layout.Universal(0) {
		return false
	}
	s.takeCensus(f)
	universal := work.Must(s.zdd.Without(f, s.literals(false)...))
	for _, l := range work.Must(s.zdd.Pick(s.lits[:0], universal)) {
		s.note(l.Not())
	}
	return universal != ddkernel.NoClauses
}
