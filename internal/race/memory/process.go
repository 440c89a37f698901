package memory

import (
	"os"
	"runtime"
	"runtime/debug"

	"github.com/qrace/qrace/internal/base/machine"
)

type self struct{}

func (self) Resident() int64 {
	if resident := machine.UsageOf(os.Getpid()).Resident; resident > 0 {
		return resident
	}
	// Sandboxes may hide /proc.
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return int64(stats.Sys - stats.HeapReleased)
}

func (self) Reclaim() { debug.FreeOSMemory() }

func (self) CanMap(bytes int64) bool { return machine.CanMap(bytes) }

// unseen is a process of which only the declared memory is known.
type unseen struct{ self }

func (unseen) Resident() int64 { return 0 }
