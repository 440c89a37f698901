package features

import (
	"errors"
	"time"

	"github.com/qrace/qrace/internal/base/work"
)

var errGiveUp = errors.New("out of time or memory")

// stopwatch hosts the steps of a measurement. It passes their work and memory on to the caller's
// meter, and ends a step that runs out of either without ending the caller.
type stopwatch struct {
	outer    *work.Meter
	now      func() time.Time
	deadline time.Time
	ticked   time.Duration // what the checkpoints so far stand for

	passed   bool  // the step has had a checkpoint
	reserved int64 // bytes that the step holds
}

func startStopwatch(outer *work.Meter, budget time.Duration) *stopwatch {
	s := &stopwatch{outer: outer, now: time.Now}
	if outer.IsDeterministic() {
		s.now = func() time.Time { return time.Time{}.Add(s.ticked) }
	}
	s.deadline = s.now().Add(budget)
	return s
}

func (s *stopwatch) left() time.Duration { return s.deadline.Sub(s.now()) }

// attempt runs a step until it is done, or must give up.
func (s *stopwatch) attempt(step func(*work.Meter)) {
	s.passed = false
	err := work.Run(func() { step(work.NewMeter(s)) })
	s.Release(s.reserved)
	if !errors.Is(err, errGiveUp) {
		work.Check(err)
	}
}

// Checkpoint lets every step pass its first, so that a small formula is measured on any budget.
func (s *stopwatch) Checkpoint() error {
	s.ticked += work.TicksPerCheckpoint * work.TickTime
	first, before := !s.passed, s.now()
	s.passed = true
	if err := s.outer.Checkpoint(); err != nil {
		return err
	}
	s.deadline = s.deadline.Add(s.now().Sub(before))
	if !first && s.left() <= 0 {
		return errGiveUp
	}
	return nil
}

func (s *stopwatch) Reserve(bytes int64) error {
	if s.outer.Reserve(bytes) != nil {
		return errGiveUp
	}
	s.reserved += bytes
	return nil
}

func (s *stopwatch) Release(bytes int64) {
	s.reserved -= bytes
	s.outer.Release(bytes)
}
