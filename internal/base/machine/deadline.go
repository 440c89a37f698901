package machine

import (
	"context"
	"errors"
	"runtime"
	"time"
)

var errProcessorTime = errors.New("processor time limit")

type processorLimitKey struct{}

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
			cancel(errProcessorTime)
		}()
	}
	return ctx, func() { cancel(nil) }
}

func processorTimeLeft(ctx context.Context) (time.Duration, bool) {
	left, limited := systemTimeLeft()
	if limit, _ := ctx.Value(processorLimitKey{}).(time.Duration); limit > 0 && (!limited || limit-ProcessorTime() < left) {
		return limit - ProcessorTime(), true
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
