//go:build unix

package machine

import (
	"time"

	"golang.org/x/sys/unix"
)

// ProcessorTime returns the processor time that the process has used, in all its threads.
func ProcessorTime() time.Duration {
	var usage unix.Rusage
	_ = unix.Getrusage(unix.RUSAGE_SELF, &usage) // it fails only on bad arguments
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

// ProcessorTimeLimit returns the processor time at which the system kills the process, if there is one.
func ProcessorTimeLimit() (time.Duration, bool) {
	const never = 1 << 32 // seconds
	var limit unix.Rlimit
	if unix.Getrlimit(unix.RLIMIT_CPU, &limit) != nil || limit.Max >= never {
		return 0, false
	}
	return time.Duration(limit.Max) * time.Second, true
}
