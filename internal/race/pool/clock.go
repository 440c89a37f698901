package pool

import (
	"errors"
	"math"
	"sync/atomic"
	"time"

	"github.com/qrace/qrace/internal/base/work"
)

// ErrTicks is the reason of a run that has used up its ticks.
var ErrTicks = errors.New("tick limit")

// Clock is the time by which tasks take turns.
type Clock interface {
	Now() time.Time
	// Pass is called at each checkpoint, with the task's time so far.
	Pass(used time.Duration)
}

type wallClock struct{}

func (wallClock) Now() time.Time     { return time.Now() }
func (wallClock) Pass(time.Duration) {}

// TickClock tells the time by the work that was done. Each checkpoint stands for [work.TicksPerCheckpoint].
// A pool of one core on this clock is deterministic: its tasks take the same turns in every run.
type TickClock struct {
	// Limit is in ticks, or 0 for none. OnLimit is called at the checkpoint that reaches it.
	Limit   int64
	OnLimit func(cause error)

	ticks atomic.Int64
}

// Ticks returns the work so far.
func (c *TickClock) Ticks() int64 { return c.ticks.Load() }

// Now implements [Clock].
func (c *TickClock) Now() time.Time { return time.Time{}.Add(time.Duration(c.Ticks()) * work.TickTime) }

// Pass implements [Clock].
func (c *TickClock) Pass(time.Duration) {
	if ticks := c.ticks.Add(work.TicksPerCheckpoint); c.Limit > 0 && ticks >= c.Limit {
		c.OnLimit(ErrTicks)
	}
}

// left returns the time until the limit, if there is one.
func (c *TickClock) left() (_ time.Duration, isLimited bool) {
	const most = math.MaxInt64 / int64(work.TickTime)
	return time.Duration(min(c.Limit-c.Ticks(), most)) * work.TickTime, c.Limit > 0
}
