// Package machine finds how many processors and how much memory this process may really use.
package machine

import (
	"math"
	"os"
	"runtime"

	"github.com/shirou/gopsutil/v3/mem"
	"github.com/shirou/gopsutil/v3/process"
)

const unlimited = math.MaxInt64

// Processors heeds the CPU affinity, the cgroup's quota and GOMAXPROCS.
func Processors() int {
	// The runtime reads the quota too, but never goes below two for it.
	return int(min(int64(runtime.GOMAXPROCS(0)), cgroupProcessors(os.DirFS("/"))))
}

// Memory returns the resident size to which the process may grow. It heeds the free memory, the
// cgroup's limit and the resource limits, with a margin of a tenth.
func Memory() int64 {
	var usage process.MemoryInfoStat
	if info, err := (&process.Process{Pid: int32(os.Getpid())}).MemoryInfo(); err == nil {
		usage = *info
	}
	room := rlimitRoom(usage)
	if system, err := mem.VirtualMemory(); err == nil && system.Available > 0 {
		room = min(room, int64(system.Available))
	}
	return min(int64(usage.RSS)+room/10*9, cgroupMemory(os.DirFS("/"))/10*9)
}
