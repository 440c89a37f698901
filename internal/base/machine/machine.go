// Package machine finds how many processors, how much processor time and how much memory this process may really use.
package machine

import (
	"math"
	"os"
	"runtime"

	"github.com/shirou/gopsutil/v3/mem"
)

const unlimited = math.MaxInt64

// Processors heeds the CPU affinity, the cgroup's quota and GOMAXPROCS.
func Processors() int {
	if runtime.GOMAXPROCS(0) == 1 {
		return 1
	}
	// The runtime reads the quota too, but never goes below two for it.
	return int(min(int64(runtime.GOMAXPROCS(0)), cgroupProcessors(readSystemFile)))
}

// Memory returns the resident size to which the process may grow. It heeds the free memory, the
// cgroup's limit and the resource limits, with a margin of a tenth.
func Memory() int64 {
	usage := ownUsage()
	room := rlimitRoom(usage)
	if system, err := mem.VirtualMemory(); err == nil && system.Available > 0 {
		room = min(room, int64(system.Available))
	}
	return min(usage.Resident+room/10*9, cgroupMemory(readSystemFile, usage.Resident)/10*9)
}

// MemoryUpTo returns the wanted resident size, or less if the system would end the process before that.
func MemoryUpTo(wanted int64) int64 {
	usage := ownUsage()
	return min(wanted, usage.Resident+rlimitRoom(usage)/10*9, cgroupMemory(readSystemFile, usage.Resident))
}

// Usage is a process's memory, in bytes.
type Usage struct {
	Resident, Virtual int64
	// Data is the private, writable part of Virtual. Only Linux tells it.
	Data int64
}

func ownUsage() Usage { return UsageOf(os.Getpid()) }
