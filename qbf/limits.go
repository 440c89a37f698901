package qbf

import (
	"fmt"

	"github.com/qrace/qrace/internal/base/unpack"
	"github.com/qrace/qrace/internal/base/work"
)

// The limits of the input, counted after decompression. They may rise in later versions.
const (
	MaxBytes    = 8 << 30
	MaxLiterals = 1 << 30
	MaxClauses  = 1 << 28
	MaxVars     = 1 << 28

	// MaxPadding is how far the text may run ahead of 64 bytes for each variable, literal and
	// clause in it. It stops an endless comment or run of blanks long before MaxBytes would.
	MaxPadding = 256 << 20

	// MaxWindow is the largest dictionary, in bytes, that an xz or zstd archive may ask for.
	// No preset of either tool asks for more.
	MaxWindow = unpack.MaxWindow
)

const (
	bytesPerItem = 64
	bufferSize   = 64 << 10
)

// ErrMemory is matched by the error for a formula that would not fit in [ReadOptions.MaxMemory].
var ErrMemory = work.ErrMemory

// size measures an input, or bounds that measure.
type size struct {
	bytes, padding, literals, clauses, vars int64
}

func maxSize() size {
	return size{bytes: MaxBytes, padding: MaxPadding, literals: MaxLiterals, clauses: MaxClauses, vars: MaxVars}
}

// within names the limit that s is past, if any.
func (s size) within(limit size) error {
	switch {
	case s.bytes > limit.bytes:
		return pastLimit(limit.bytes, "bytes of text")
	case s.padding > limit.padding:
		return pastLimit(limit.padding, "bytes of comments and blanks")
	case s.literals > limit.literals:
		return pastLimit(limit.literals, "literals")
	case s.clauses > limit.clauses:
		return pastLimit(limit.clauses, "clauses")
	case s.vars > limit.vars:
		return pastLimit(limit.vars, "variables")
	}
	return nil
}

func pastLimit(limit int64, unit string) error {
	return fmt.Errorf("the input is past the limit of %d %s", limit, unit)
}
