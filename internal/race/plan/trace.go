package plan

import (
	"math"
	"time"

	"github.com/qrace/qrace/internal/base/work"
)

const (
	firstMark = 2 * time.Millisecond
	// marksPerDoubling is how often a racer is read while its time doubles.
	marksPerDoubling = 2
)

// Mark returns the time of a racer's own at which its progress is read for the k-th time, from 0.
func Mark(k int) time.Duration {
	return time.Duration(float64(firstMark) * math.Exp2(float64(k)/marksPerDoubling))
}

// Reading is a racer's progress at a mark, and the memory that it held.
type Reading struct {
	work.Progress
	Bytes int64
}

// Trace is what the plan knows of a racer's work. The zero value is that of one that has not reached a mark.
type Trace struct {
	marks  int
	recent [marksPerDoubling + 1]Reading // the latest first, back to that at half its time
}

// Next returns the racer's time at which a reading is due.
func (t *Trace) Next() time.Duration { return Mark(t.marks) }

// Add takes the reading that is due.
func (t *Trace) Add(r Reading) {
	copy(t.recent[1:], t.recent[:])
	t.recent[0] = r
	t.marks++
}

// Inputs returns the model's view of a trace, always in the same order, with the time first.
// A growth is that since half the time.
func (t *Trace) Inputs() []Input {
	now, before := t.recent[0], t.recent[marksPerDoubling]
	growth := func(from, to float64) float64 { return math.Log((1 + to) / (1 + from)) }
	const least, kibi = 1e-4, 1 << 10
	left := max(1-now.Done, 0) + least
	return []Input{
		{"time", float64(t.marks)},
		{"loading", flag(now.Steps == 0)},
		{"stalling", flag(now.Steps == before.Steps && now.Steps > 0)},
		{"done", now.Done},
		{"start", math.Log(now.Done + least)},
		{"remainder", math.Log(left)},
		{"advance", math.Log(min(max(now.Done-before.Done, 0)/left, 10) + least)},
		{"step_rate", math.Log((1 + now.Steps) / Mark(t.marks).Seconds())},
		{"step_growth", min(growth(before.Steps, now.Steps), 2)},
		{"outer_steps", math.Log1p(now.Outer)},
		{"outer_part", growth(now.Steps, now.Outer)},
		{"outer_growth", growth(before.Outer, now.Outer)},
		{"size", math.Log1p(now.Size)},
		{"size_growth", max(-1, min(growth(before.Size, now.Size), 1.5))},
		{"depth", now.Depth},
		{"depth_growth", now.Depth - before.Depth},
		{"lean", now.Lean},
		{"imbalance", math.Abs(now.Lean - 0.5)},
		{"memory_growth", min(growth(float64(before.Bytes)/kibi, float64(now.Bytes)/kibi), 1)},
	}
}
