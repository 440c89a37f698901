package qbf

import (
	"fmt"
	"runtime/debug"
)

// budget holds the reading of a circuit to [ReadOptions.MaxMemory].
type budget struct {
	limit         int64 // 0 for none
	held, garbage int64
}

func (b *budget) Checkpoint() error { return nil }

func (b *budget) Reserve(bytes int64) error {
	if b.limit > 0 && b.held+bytes > b.limit {
		return tooLarge(b.limit)
	}
	if b.limit > 0 && b.held+bytes+b.garbage > b.limit {
		debug.FreeOSMemory()
		b.garbage = 0
	}
	b.held += bytes
	return nil
}

func (b *budget) Release(bytes int64) {
	b.held -= bytes
	b.garbage += bytes
}

func tooLarge(limit int64) error {
	return fmt.Errorf("%w: the formula needs more than %d bytes", ErrMemory, limit)
}
