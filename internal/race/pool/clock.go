package pool

import "time"

// Clock is the time by which tasks take turns.
type Clock interface {
	Now() time.Time
	// Pass is called at each checkpoint, with the task's time so far.
	Pass(used time.Duration)
}

type wallClock struct{}

func (wallClock) Now() time.Time     { return time.Now() }
func (wallClock) Pass(time.Duration) {}
