package slurm

import (
	"math"
	"time"
)

// A task needs spareSeconds beside its runs. Each of those may overrun its limit by a factor, and then needs spareEach.
const spareSeconds, overrun, spareEach = 300, 1.01, 10

// TimeFor returns what a task asks for, whose runs come one after another and have so many seconds each.
func TimeFor(runs int, seconds float64) time.Duration {
	const century = 100 * 365 * 24 * time.Hour
	return time.Duration(min(float64(runs)*(seconds*overrun+spareEach)+spareSeconds, century.Seconds()) * float64(time.Second))
}

// RunWithin returns the limit for one run whose task must not ask for more than so many seconds, in whole minutes.
// A limit of a few minutes is left as it is.
func RunWithin(seconds float64) float64 {
	fitting := math.Floor((math.Floor(seconds/60)*60 - spareSeconds - spareEach) / overrun)
	return max(fitting, min(seconds, spareSeconds))
}
