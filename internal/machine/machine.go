// Package machine finds how many processors and how much memory this process may really use.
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
	// The runtime reads the quota too, but never goes below two for it.
	return int(min(int64(runtime.GOMAXPROCS(0)), cgroupProcessors(os.DirFS("/"))))
}

// Memory heeds the free memory, the cgroup's limit and the resource limits, with a margin of a tenth.
func Memory() int64 {
	bytes := min(cgroupMemory(os.DirFS("/")), rlimitMemory())
	if system, err := mem.VirtualMemory(); err == nil && system.Available > 0 {
		bytes = min(bytes, int64(system.Available))
	}
	return bytes - bytes/10
}
