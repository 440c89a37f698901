//go:build unix

package machine

import (
	"runtime"
	"time"

	"golang.org/x/sys/unix"
)

// ProcessorTime returns the processor time that the process has used, in all its threads.
func ProcessorTime() time.Duration {
	var usage unix.Rusage
	_ = unix.Getrusage(unix.RUSAGE_SELF, &usage) // it fails only on bad arguments
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

// systemTimeLeft returns the processor time after which the system signals or kills the process, if it ever does.
func systemTimeLeft() (time.Duration, bool) {
	const never = 1 << 32 // seconds
	var limit unix.Rlimit
	if unix.Getrlimit(unix.RLIMIT_CPU, &limit) != nil || limit.Cur >= never {
		return 0, false
	}
	// Linux goes by the process's profiling clock, which counts timer ticks and may run well ahead under load.
	const profilingClock = -8
	used, charged := ProcessorTime(), unix.Timespec{}
	if runtime.GOOS == "linux" && unix.ClockGettime(profilingClock, &charged) == nil {
		used = max(used, time.Duration(charged.Nano()))
	}
	return time.Duration(limit.Cur)*time.Second - used, true
}
