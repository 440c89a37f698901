package buckets

import (
	"errors"

	"github.com/qrace/qrace/ddkernel"
	"github.com/qrace/qrace/internal/work"
)

var errTooDear = errors.New("elimination over its allowance")

// firstAllowance is about two milliseconds, in checkpoints.
const firstAllowance = 4

// leash is the kernel's host. No estimate tells which elimination will blow up, so one that outruns
// its allowance is cut short and another is tried. Every few failures double the allowance, which
// keeps the waste within a constant factor of the dearest elimination that succeeds.
type leash struct {
	*work.Meter
	allowance int
	left      int // checkpoints until the attempt fails; not positive outside an attempt
	postponed []ddkernel.Var
}

// Checkpoint implements ddkernel.Host.
func (l *leash) Checkpoint() error {
	if err := l.Meter.Checkpoint(); err != nil {
		return err
	}
	if l.left--; l.left == 0 {
		return errTooDear
	}
	return nil
}

// attempt reports whether an elimination ended within the allowance.
func (s *solver[D]) attempt(eliminate func()) bool {
	if s.attempts > 1 && len(s.ready.heap) > 2 {
		s.leash.left = s.leash.allowance
	}
	err := work.Run(eliminate)
	s.leash.left = 0
	if !errors.Is(err, errTooDear) {
		work.Check(err)
	}
	return err == nil
}

// postpone puts back the bucket of a failed attempt, and sends v to the end of the queue.
func (s *solver[D]) postpone(v ddkernel.Var) {
	s.statistics.postponed++
	for _, p := range s.bucket {
		size := s.survey(p.diagram)
		s.insert(p.diagram, s.census, size)
	}
	s.vars[v].postponed, s.leash.postponed = true, append(s.leash.postponed, v)
	if len(s.leash.postponed) < s.attempts {
		return
	}
	for _, waiting := range s.leash.postponed {
		s.vars[waiting].postponed = false
		s.touch(waiting)
	}
	s.leash.allowance, s.leash.postponed = 2*s.leash.allowance, s.leash.postponed[:0]
}
