//go:build !linux && !darwin

package machine

import (
	"time"

	"github.com/shirou/gopsutil/v3/process"
)

// UsageOf returns a process's memory, or nothing if it is gone or hidden.
func UsageOf(pid int) Usage {
	if info, err := (&process.Process{Pid: int32(pid)}).MemoryInfo(); err == nil {
		return Usage{Resident: int64(info.RSS), Virtual: int64(info.VMS)}
	}
	return Usage{}
}

// ProcessorTimeOf returns that of a process.
func ProcessorTimeOf(pid int) time.Duration {
	times, err := (&process.Process{Pid: int32(pid)}).Times()
	if err != nil {
		return 0
	}
	return time.Duration((times.User + times.System) * float64(time.Second))
}
