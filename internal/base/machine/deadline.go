package machine

import (
	"context"
	"errors"
	"math"
	"runtime"
	"strconv"
	"sync/atomic"
	"time"
)

// ErrProcessorTime is the cause of a context that has run out of processor time.
var ErrProcessorTime = errors.New("processor time limit")

type processorLimitKey struct{}

var otherProcessesTime atomic.Int64

// Charge counts processor time that another process has spent for this one toward the limit of [WithProcessorTime].
func Charge(spent time.Duration) { otherProcessesTime.Add(int64(spent)) }

// ChargedTime returns the process's own processor time, and all that it was charged.
func ChargedTime() time.Duration { return ProcessorTime() + time.Duration(otherProcessesTime.Load()) }

// ParseLimit reads a time limit: seconds, or a duration with units.
func ParseLimit(text string) (time.Duration, error) {
	seconds, err := strconv.ParseFloat(text, 64)
	if err != nil {
		var duration time.Duration
		duration, err = time.ParseDuration(text)
		seconds = duration.Seconds()
	}
	if err != nil || seconds < 0 || math.IsNaN(seconds) {
		return 0, errors.New("want seconds, or a duration such as 90s or 1h30m")
	}
	const century = 100 * 365 * 24 * time.Hour
	return time.Duration(math.Ceil(min(seconds, century.Seconds()) * float64(time.Second))), nil
}

// WithProcessorTime returns a context that ends just before the process has used the given processor time,
// or what the system allows it. Zero sets no limit but the system's.
func WithProcessorTime(parent context.Context, limit time.Duration) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancelCause(context.WithValue(parent, processorLimitKey{}, limit))
	if left, limited := processorTimeLeft(ctx); limited {
		go func() {
			// "ulimit -t" sets the hard limit too, and at that one the system kills without a SIGXCPU first.
			const timeToAnswer, shortestSleep = 100 * time.Millisecond, 5 * time.Millisecond
			processors := time.Duration(min(runtime.NumCPU(), runtime.GOMAXPROCS(0)))
			for margin := min(timeToAnswer*processors, max(left, 0)/4); left > margin && ctx.Err() == nil; left, _ = processorTimeLeft(ctx) {
				select {
				case <-time.After(max((left-margin)/processors/2, shortestSleep)):
				case <-ctx.Done():
				}
			}
			cancel(ErrProcessorTime)
		}()
	}
	return ctx, func() { cancel(nil) }
}

func processorTimeLeft(ctx context.Context) (time.Duration, bool) {
	left, limited := systemTimeLeft()
	if limit, _ := ctx.Value(processorLimitKey{}).(time.Duration); limit > 0 && (!limited || limit-ChargedTime() < left) {
		return limit - ChargedTime(), true
	}
	return left, limited
}

// TimeLeft returns the wall time until the first limit ends, if so many processors are kept busy.
func TimeLeft(ctx context.Context, busy int) (time.Duration, bool) {
	left, limited := processorTimeLeft(ctx)
	left /= time.Duration(min(busy, runtime.NumCPU()))
	if deadline, has := ctx.Deadline(); has && (!limited || time.Until(deadline) < left) {
		return time.Until(deadline), true
	}
	return left, limited
}
