package ledger

import (
	"math"

	"github.com/qrace/qrace/bench/journal"
)

// orNone spells a limit so that none compares as the highest.
func orNone(seconds float64) float64 {
	if seconds == 0 {
		return math.Inf(1)
	}
	return seconds
}

// WallLimit returns the wall time that a run can count on, or 0 if there is no end to it. One core uses up processor time no sooner.
func WallLimit(limits journal.Limits) float64 {
	if limits.Seconds == 0 {
		return limits.CPUSeconds
	}
	return min(limits.Seconds, orNone(limits.CPUSeconds))
}

// ProcessorLimit returns the processor time that a run can reach, or without such a limit, that on wall time.
func ProcessorLimit(limits journal.Limits) float64 {
	if limits.CPUSeconds == 0 {
		return limits.Seconds
	}
	return min(limits.CPUSeconds, orNone(limits.Seconds)*float64(max(limits.Cores, 1)))
}

// Longer reports whether one of the time limits is higher than it was.
func Longer(limits, before journal.Limits) bool {
	return orNone(limits.Seconds) > orNone(before.Seconds) || orNone(limits.CPUSeconds) > orNone(before.CPUSeconds)
}

// Shorter reports whether a run has less time in all than it had.
func Shorter(limits, before journal.Limits) bool {
	return orNone(WallLimit(limits)) < orNone(WallLimit(before))
}
