package machine

import (
	"github.com/shirou/gopsutil/v3/process"
	"golang.org/x/sys/unix"
)

// rlimitRoom returns half of the address space that the limits leave. Go never unmaps its heap,
// so a table that grows leaves behind holes as large as itself.
func rlimitRoom(usage process.MemoryInfoStat) int64 {
	addressSpace, data := softLimit(unix.RLIMIT_AS)-int64(usage.VMS), softLimit(unix.RLIMIT_DATA)-int64(usage.RSS)
	return max(min(addressSpace, data)/2, 0)
}

func softLimit(resource int) int64 {
	var limit unix.Rlimit
	if unix.Getrlimit(resource, &limit) != nil {
		return unlimited
	}
	return int64(min(limit.Cur, unlimited))
}
