package machine

import (
	"os"

	"github.com/shirou/gopsutil/v3/process"
	"golang.org/x/sys/unix"
)

// rlimitMemory returns half of the address space that the limits leave. Go never unmaps its heap,
// so a table that grows leaves behind holes as large as itself.
func rlimitMemory() int64 {
	addressSpace, data := softLimit(unix.RLIMIT_AS), softLimit(unix.RLIMIT_DATA)
	if addressSpace != unlimited {
		self := process.Process{Pid: int32(os.Getpid())}
		if info, err := self.MemoryInfo(); err == nil {
			addressSpace -= int64(info.VMS)
		}
	}
	return max(min(addressSpace, data)/2, 1)
}

func softLimit(resource int) int64 {
	var limit unix.Rlimit
	if unix.Getrlimit(resource, &limit) != nil {
		return unlimited
	}
	return int64(min(limit.Cur, unlimited))
}
