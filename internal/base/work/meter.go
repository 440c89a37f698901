// Package work is the checkpoint through which a long computation is cancelled, parked and held to
// its memory.
//
// A computation reports to a Meter. When it must end, the Meter unwinds its stack to the enclosing
// Run, so inner loops check no errors, and no half-made result can be mistaken for a verdict.
package work

import (
	"errors"
	"time"
)

// ErrMemory is the reason of a computation that would not fit in its memory.
var ErrMemory = errors.New("memory limit")

// ErrUnsuited is the reason of an engine whose method does not apply to the formula.
var ErrUnsuited = errors.New("the method does not apply")

const (
	// TicksPerCheckpoint is about half a millisecond.
	TicksPerCheckpoint = 50_000
	// TickTime is what a tick stands for on a clock that counts them.
	TickTime = 10 * time.Nanosecond
)

// Host decides whether a computation goes on. It is called from the computation's goroutine.
type Host interface {
	// Checkpoint may block, to park the caller. An error ends the computation.
	Checkpoint() error
	// Reserve grants memory that is about to be allocated, or refuses it.
	Reserve(bytes int64) error
	// Release takes back memory that has become garbage.
	Release(bytes int64)
}

// Idler is a host that can give the computation's processor to others for a while.
type Idler interface {
	// Idle calls wait, and is then a checkpoint.
	Idle(wait func()) error
}

// Patron is a host that favours a computation which has only its result left to write.
type Patron interface {
	Finishing()
}

// Parker is a host that tells when it parks the computation.
type Parker interface {
	// OnPark names a function that is called with true before each wait, and with false after it.
	OnPark(func(parked bool))
}

// Repeater is a host whose runs may have to be repeatable.
type Repeater interface {
	IsDeterministic() bool
}

// Meter counts the work and memory of one goroutine. The zero value sets no limit.
type Meter struct {
	credit int
	spent  int64
	held   int64
	host   Host
	recall error

	progress *func() Progress // a pointer, so that meters can be compared
	counters *counter
}

// NewMeter returns a meter that answers to host.
func NewMeter(host Host) *Meter { return &Meter{host: host} }

// Tick reports work. One tick is some 10 ns: a visited literal, clause or node.
func (m *Meter) Tick(ticks int) {
	m.credit -= ticks
	if m.credit < 0 {
		m.renewCredit()
	}
}

// Ticks returns the work so far: a clock that runs the same on every machine.
func (m *Meter) Ticks() int64 { return m.spent - int64(m.credit) }

//go:noinline
func (m *Meter) renewCredit() {
	m.spent += int64(TicksPerCheckpoint - m.credit)
	m.credit = TicksPerCheckpoint
	Check(m.Checkpoint())
}

// Checkpoint asks the host at once, and returns its refusal where Tick would unwind.
func (m *Meter) Checkpoint() error {
	if m.host == nil {
		return nil
	}
	return m.host.Checkpoint()
}

// Idle calls a function that blocks for a short time, and then reaches a checkpoint.
func (m *Meter) Idle(wait func()) {
	if host, lends := m.host.(Idler); lends {
		Check(host.Idle(wait))
		return
	}
	wait()
	Check(m.Checkpoint())
}

// Finishing tells the host that the search is over.
func (m *Meter) Finishing() {
	if host, cares := m.host.(Patron); cares {
		host.Finishing()
	}
}

// OnPark serves a computation whose work goes on elsewhere, and must pause when it does.
func (m *Meter) OnPark(tell func(parked bool)) {
	if host, parks := m.host.(Parker); parks {
		host.OnPark(tell)
	}
}

// IsDeterministic reports whether the computation must tell the time by its checkpoints, and not by a clock.
func (m *Meter) IsDeterministic() bool {
	host, mayBe := m.host.(Repeater)
	return mayBe && host.IsDeterministic()
}

// Recall asks the computation to end at its next safe point, for a reason. With nil it may go on.
func (m *Meter) Recall(reason error) { m.recall = reason }

// SafePoint is a place at which the caller's data are whole, so that it could be left and used again.
func (m *Meter) SafePoint() { Check(m.recall) }

// Reserve declares memory before it is allocated, and returns the host's refusal.
func (m *Meter) Reserve(bytes int64) error {
	if m.host != nil {
		if err := m.host.Reserve(bytes); err != nil {
			return err
		}
	}
	m.held += bytes
	return nil
}

// Held returns the bytes reserved and not released. The difference over a phase is what to release
// when all that the phase made has become garbage.
func (m *Meter) Held() int64 { return m.held }

// Release declares that reserved memory is no longer in use. The end of a computation releases all.
func (m *Meter) Release(bytes int64) {
	m.held -= bytes
	if m.host != nil {
		m.host.Release(bytes)
	}
}

type stop struct{ reason error }

// Check ends the enclosing Run with err, unless it is nil.
func Check(err error) {
	if err != nil {
		panic(stop{err})
	}
}

// Must is Check for a call that also returns a value.
func Must[T any](value T, err error) T {
	Check(err)
	return value
}

// Run calls compute, and returns the reason if it was ended early. Other panics pass through.
func Run(compute func()) (err error) {
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case stop:
			err = cause.reason
		default:
			panic(cause)
		}
	}()
	compute()
	return nil
}
