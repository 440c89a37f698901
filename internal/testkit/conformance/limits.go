package conformance

import (
	"errors"

	"github.com/qrace/qrace/internal/base/work"
)

// ErrCancelled is the reason that Limits gives at its last checkpoint.
var ErrCancelled = errors.New("out of checkpoints")

// Limits is a work.Host that counts and never looks at a clock, so tests run the same everywhere.
type Limits struct {
	// Checkpoints is the number of the checkpoint that cancels; 0 for none.
	Checkpoints int
	// Bytes is the most memory that may be held; 0 for any amount.
	Bytes int64

	calls    int
	held     int64
	onCancel func()
}

// Checkpoint implements work.Host.
func (l *Limits) Checkpoint() error {
	l.calls++
	if l.Checkpoints == 0 || l.calls < l.Checkpoints {
		return nil
	}
	if l.onCancel != nil {
		l.onCancel()
	}
	return ErrCancelled
}

// Reserve implements work.Host.
func (l *Limits) Reserve(bytes int64) error {
	if l.Bytes > 0 && l.held+bytes > l.Bytes {
		return work.ErrMemory
	}
	l.held += bytes
	return nil
}

// Release implements work.Host.
func (l *Limits) Release(bytes int64) { l.held -= bytes }
