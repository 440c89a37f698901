package memory

import "time"

const (
	// Data of up to uncheckedBytes are always allowed.
	uncheckedBytes = 1 << 20
	// The process is measured each time that the data have grown by a fraction of the limit.
	stepDivisor = 64
	// A refusal stands this long, since each new look costs a collection.
	refusalPeriod = time.Second
)

// Quota holds data that grow outside any race to the limit of the process.
type Quota struct {
	limit   int64
	process Process
	granted int64
	// refused is the least size that did not fit, at the time refusedAt.
	refused   int64
	refusedAt time.Time
}

// NewQuota returns a quota for this process.
func NewQuota(limit int64) *Quota { return &Quota{limit: withMargin(limit), process: self{}} }

// Allows reports whether the data may grow from one size to another. It calls free as [Quota.Fits] does.
func (q *Quota) Allows(from, to int64, free func()) bool {
	switch {
	case to <= max(q.granted, uncheckedBytes):
		return true
	case to >= q.refused && time.Since(q.refusedAt) < refusalPeriod:
		return false
	}
	// A table that grows is there twice for a moment.
	step := q.limit / stepDivisor
	if !q.Fits(to-from+step+to/4, free) {
		// After a small request has failed, so would a smaller one.
		q.refused, q.refusedAt = max(from, to-step), time.Now()
		return false
	}
	q.granted = to + step
	return true
}

// Fits reports whether the process has room for so many more bytes. If not, it first calls free.
func (q *Quota) Fits(bytes int64, free func()) bool {
	fits := func() bool { return q.process.Resident()+bytes <= q.limit }
	if fits() {
		return true
	}
	free()
	q.process.Reclaim()
	return fits()
}

// Forget is for when something else in the process may have grown.
func (q *Quota) Forget() { q.granted = 0 }

// Room returns what a computation that is alone in the process may declare.
func Room(limit int64) int64 {
	return max(withMargin(limit)-self{}.Resident(), min(limit, uncheckedBytes))
}
