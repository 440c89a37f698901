package qcdcl

import (
	"math"

	"github.com/qrace/qrace/engines"
	"github.com/qrace/qrace/internal/search"
	"github.com/qrace/qrace/internal/work"
)

// schedule says when to restart, to reduce the database and to change the kind of dependencies.
// All three intervals grow without bound, so the search ends.
type schedule struct {
	meter  *work.Meter
	solver *search.Solver
	order  *order

	restarts, restartUnit, restartAt int64
	luby, lubyRun                    int64

	reduceStep, reduceInterval, reduceAt, reducedAtTick int64

	turn, turnEndsAtTick int64
}

func newSchedule(task engines.Task, solver *search.Solver, order *order) *schedule {
	restart, reduce := int64(task.Options.Int("restart")), int64(task.Options.Int("reduce"))
	s := &schedule{
		meter: task.Meter, solver: solver, order: order,
		restartUnit: restart, restartAt: restart, luby: 1, lubyRun: 1,
		reduceStep: 1 + reduce/8, reduceInterval: reduce, reduceAt: reduce,
		turn: 1000 * int64(task.Options.Int("turn")), turnEndsAtTick: math.MaxInt64,
	}
	switch task.Options.Choice("dependencies") {
	case "alternate":
		s.turnEndsAtTick = s.meter.Ticks() + s.turn
	case "learned":
		s.changeDependencies()
	}
	return s
}

// intervene does what is due, and reports whether that changed the trail.
func (s *schedule) intervene() bool {
	learned, ticks := s.solver.Clauses+s.solver.Cubes, s.meter.Ticks()
	switch {
	case ticks >= s.turnEndsAtTick:
		s.changeDependencies()
		s.turn += s.turn / 4
		s.turnEndsAtTick = s.meter.Ticks() + s.turn
	case learned >= s.reduceAt && ticks-s.reducedAtTick >= 8*int64(s.solver.Size()):
		s.solver.Reduce()
		s.reduceInterval += s.reduceStep
		s.reduceAt, s.reducedAtTick = learned+s.reduceInterval, s.meter.Ticks()
	case learned >= s.restartAt:
		s.solver.Restart()
		s.restarts++
		s.restartAt = learned + s.restartUnit*s.nextLuby()
	default:
		return false
	}
	return true
}

func (s *schedule) changeDependencies() {
	s.solver.LearnDependencies(!s.order.learning)
	s.order.arrange(!s.order.learning)
}

// nextLuby is Knuth's reluctant doubling.
func (s *schedule) nextLuby() int64 {
	if s.lubyRun&-s.lubyRun == s.luby {
		s.lubyRun, s.luby = s.lubyRun+1, 1
	} else {
		s.luby *= 2
	}
	return s.luby
}
