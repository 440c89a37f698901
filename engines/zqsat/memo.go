package zqsat

import (
	"github.com/qrace/qrace/ddkernel"
	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/qbf"
)

// recall returns the truth of a matrix that is constant or already solved.
func (s *search) recall(f ddkernel.Family) (truth, known bool) {
	if f == ddkernel.NoClauses || f.HasEmptyClause() {
		return f == ddkernel.NoClauses, true
	}
	if int(f) >= len(s.verdicts) || s.verdicts[f] == qbf.Unknown {
		return false, false
	}
	s.memoHits++
	return s.verdicts[f] == qbf.True, true
}

func (s *search) memorise(f ddkernel.Family, truth bool) {
	if !s.memo {
		return
	}
	if missing := int(f) + 1 - len(s.verdicts); missing > 0 {
		s.verdicts = work.Grow(s.meter, s.verdicts, missing)[:f+1]
	}
	if s.verdicts[f] == qbf.Unknown {
		s.verdicts[f], s.solved = qbf.VerdictOf(truth), work.Append(s.meter, s.solved, f)
	}
}

// hold keeps families from collection, and returns the height to which held is cut to let them go.
func (s *search) hold(families ...ddkernel.Family) (frame int) {
	frame, s.held = len(s.held), work.Append(s.meter, s.held, families...)
	return frame
}

// tidy is the one safe point. It keeps f, what is held, and what is solved: the memo table is keyed
// by handle, and the handle of a collected family would come to mean another.
func (s *search) tidy(f ddkernel.Family) {
	if !s.zdd.Crowded() {
		return
	}
	if s.kept > s.memoNodes {
		s.forget()
	}
	frame := s.hold(f)
	s.hold(s.solved...)
	work.Check(s.zdd.Collect(s.held...))
	s.held, s.kept = s.held[:frame], s.zdd.Nodes()
}

// forget drops the older three quarters of the memo table.
func (s *search) forget() {
	old := len(s.solved) - len(s.solved)/4
	for _, f := range s.solved[:old] {
		s.verdicts[f] = qbf.Unknown
		s.meter.Tick(1)
	}
	s.solved = s.solved[:copy(s.solved, s.solved[old:])]
}
