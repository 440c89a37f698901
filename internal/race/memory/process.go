package memory

import (
	"os"
	"runtime"
	"runtime/debug"

	"github.com/shirou/gopsutil/v3/process"

	"github.com/qrace/qrace/internal/base/machine"
)

type self struct{ handle *process.Process }

func thisProcess() self { return self{&process.Process{Pid: int32(os.Getpid())}} }

func (p self) Resident() int64 {
	if info, err := p.handle.MemoryInfo(); err == nil {
		return int64(info.RSS)
	}
	// Sandboxes may hide /proc.
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return int64(stats.Sys - stats.HeapReleased)
}

func (self) Reclaim() { debug.FreeOSMemory() }

func (self) CanMap(bytes int64) bool { return machine.CanMap(bytes) }
