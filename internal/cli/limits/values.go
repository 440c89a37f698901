package limits

import (
	"errors"
	"math"
	"strings"
	"time"

	"github.com/dustin/go-humanize"

	"github.com/qrace/qrace/internal/base/machine"
)

// Duration is a flag's duration; a bare number is seconds, and zero is no limit.
type Duration time.Duration

// Type implements pflag.Value.
func (t *Duration) Type() string { return "duration" }

// String implements pflag.Value.
func (t *Duration) String() string {
	if *t == 0 {
		return ""
	}
	return time.Duration(*t).String()
}

// Set implements pflag.Value.
func (t *Duration) Set(text string) error {
	limit, err := machine.ParseLimit(text)
	if err == nil {
		*t = Duration(limit)
	}
	return err
}

// Size is a flag's amount of memory. Units count in 1024s, as memory does.
type Size int64

// Type implements pflag.Value.
func (b *Size) Type() string { return "size" }

// String implements pflag.Value.
func (b *Size) String() string {
	if *b == 0 {
		return ""
	}
	return humanize.IBytes(uint64(*b))
}

// Set implements pflag.Value.
func (b *Size) Set(text string) error {
	stem := strings.TrimSuffix(strings.TrimSuffix(strings.ToLower(text), "b"), "i")
	if strings.TrimRight(stem, "kmgt") != stem {
		stem += "ib"
	}
	bytes, err := humanize.ParseBytes(stem)
	// Solvers differ on what a bare number means, and no process fits in so few bytes.
	if err != nil || bytes < 1<<20 || bytes > math.MaxInt64/2 {
		return errors.New("want at least 1M, with a unit, such as 512M or 4G")
	}
	*b = Size(bytes)
	return nil
}
