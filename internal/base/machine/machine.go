// Package machine finds how many processors, how much processor time and how much memory this process may really use.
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
	usage := ownUsage()
	room := rlimitRoom(usage)
	if system, err := mem.VirtualMemory(); err == nil && system.Available > 0 {
		room = min(room, int64(system.Available))
	}
	return min(int64(usage.RSS)+room/10*9, cgroupMemory(os.DirFS("/"), int64(usage.RSS))/10*9)
}

// MemoryUpTo returns the wanted resident size, or less if the system would end the process before that.
func MemoryUpTo(wanted int64) int64 {
	usage := ownUsage()
	return min(wanted, int64(usage.RSS)+rlimitRoom(usage)/10*9, cgroupMemory(os.DirFS("/"), int64(usage.RSS)))
}

func ownUsage() process.MemoryInfoStat {
	if info, err := (&process.Process{Pid: int32(os.Getpid())}).MemoryInfo(); err == nil {
		return *info
	}
	return process.MemoryInfoStat{}
}
