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
	deadline time.Time

	passed   bool  // the step has had a checkpoint
	reserved int64 // bytes that the step holds
}

func startStopwatch(outer *work.Meter, budget time.Duration) *stopwatch {
	return &stopwatch{outer: outer, deadline: time.Now().Add(budget)}
}

func (s *stopwatch) left() time.Duration { return time.Until(s.deadline) }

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
	first, before := !s.passed, time.Now()
	s.passed = true
	if err := s.outer.Checkpoint(); err != nil {
		return err
	}
	s.deadline = s.deadline.Add(time.Since(before))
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
