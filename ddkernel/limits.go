package ddkernel

import (
	"errors"
	"unsafe"

	"github.com/qrace/qrace/internal/base/work"
)

// MaxVars is the most variables that a manager takes. Operations recurse once for each level, so
// this keeps them well inside Go's stack limit.
const MaxVars = 1 << 19

// stepsPerCheckpoint is about half a millisecond of steps that miss the cache.
const stepsPerCheckpoint = 8192

var (
	// ErrMemory reports that an operation needs more than [Config.MaxBytes], or more than 2^29 nodes.
	ErrMemory = errors.New("decision diagram memory limit")
	// ErrVars reports a number of variables below 0 or above [MaxVars].
	ErrVars = errors.New("too many variables for a decision diagram")
	// ErrArgument reports a variable out of range, or a handle that is seen to be collected or foreign.
	ErrArgument = errors.New("unknown variable or diagram")
)

// Host supervises a manager. An error from it ends the operation, which returns that error.
type Host interface {
	// Checkpoint is called about every millisecond of work. It may block.
	Checkpoint() error
	// Reserve is asked before memory is allocated.
	Reserve(bytes int64) error
	// Release is told of reserved memory that has become garbage.
	Release(bytes int64)
}

// Config describes a manager.
type Config struct {
	// Vars is the number of variables. They count from 0, which starts at the top of every diagram.
	Vars int
	// MaxBytes caps the tables, old and new together while they grow. Zero sets no cap.
	MaxBytes int64
	// Host may be nil.
	Host Host
}

// limits counts a manager's work and memory.
type limits struct {
	config Config
	credit int
	held   int64
}

// failure unwinds an operation to its exported method, so that the recursions check no errors.
type failure struct{ reason error }

func check(err error) {
	if err != nil {
		panic(failure{err})
	}
}

// catch must be deferred directly.
func catch(err *error) {
	switch cause := recover().(type) {
	case nil:
	case failure:
		*err = cause.reason
	default:
		panic(cause)
	}
}

func (l *limits) step(steps int) {
	l.credit -= steps
	if l.credit < 0 {
		l.checkpoint()
	}
}

//go:noinline
func (l *limits) checkpoint() { check(l.askHost()) }

func (l *limits) askHost() error {
	l.credit = stepsPerCheckpoint
	if l.config.Host == nil {
		return nil
	}
	return l.config.Host.Checkpoint()
}

func (l *limits) reserve(bytes int64) error {
	if l.config.MaxBytes > 0 && l.held+bytes > l.config.MaxBytes {
		return ErrMemory
	}
	if l.config.Host != nil {
		if err := l.config.Host.Reserve(bytes); err != nil {
			return err
		}
	}
	l.held += bytes
	return nil
}

func (l *limits) release(bytes int64) {
	l.held -= bytes
	if l.config.Host != nil && bytes > 0 {
		l.config.Host.Release(bytes)
	}
}

func bytesOf[T any](elements int) int64 {
	var element T
	return int64(elements) * int64(unsafe.Sizeof(element))
}

// allocate makes a table whose memory is already reserved.
func allocate[T any](elements int) []T {
	table := make([]T, elements)
	work.UseHugePages(table)
	return table
}

// resize gives a scratch slice the length n. Its contents are arbitrary.
func resize[T any](l *limits, scratch *[]T, n int) []T {
	if old := cap(*scratch); old < n {
		room := max(n, 2*old)
		check(l.reserve(bytesOf[T](room)))
		*scratch = allocate[T](room)
		l.release(bytesOf[T](old))
	}
	*scratch = (*scratch)[:n]
	return *scratch
}

// chunk is how many elements are copied or cleared between two reports of work.
const chunk = 1 << 12

func copyInSteps[T any](l *limits, to, from []T) {
	for at := 0; at < len(from); at += chunk {
		l.step(copy(to[at:], from[at:min(at+chunk, len(from))]) / 16)
	}
}

func clearInSteps[T any](l *limits, table []T) {
	for at := 0; at < len(table); at += chunk {
		part := table[at:min(at+chunk, len(table))]
		clear(part)
		l.step(len(part) / 64)
	}
}
