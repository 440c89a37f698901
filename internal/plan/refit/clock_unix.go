//go:build unix

package main

import (
	"syscall"
	"time"
)

// now is the process's processor time, which other load on the machine hardly moves.
func now() time.Duration {
	var usage syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &usage) // fails only on a bad argument
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}
