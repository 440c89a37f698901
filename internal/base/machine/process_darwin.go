package machine

import (
	"cmp"
	"sync"
	"syscall"
	"time"
	"unsafe"

	"golang.org/x/sys/unix"
)

// The kernel is asked directly, since without cgo gopsutil starts ps for each question.

// resourceUsage has the layout of rusage_info_v1 in <sys/resource.h>. Times are in ticks of the time base.
type resourceUsage struct {
	_                      [16]byte
	user, system           uint64
	_                      [4]uint64
	resident               uint64
	_                      [3]uint64
	childUser, childSystem uint64
	_                      [4]uint64
}

// resourceUsageOf makes the system call that libproc's proc_pid_rusage makes. If that fails, all stays zero.
func resourceUsageOf(pid int) (usage resourceUsage) {
	const procInfoCallPidRusage, rusageInfoV1 = 9, 1
	_, _, _ = syscall.Syscall6(syscall.SYS_PROC_INFO, procInfoCallPidRusage, uintptr(pid), rusageInfoV1, 0, uintptr(unsafe.Pointer(&usage)), 0)
	return usage
}

// UsageOf returns a process's memory, or nothing if it is gone or hidden.
func UsageOf(pid int) Usage { return Usage{Resident: int64(resourceUsageOf(pid).resident)} }

// A tick is a nanosecond on Intel's processors, but not on Apple's.
var ticksPerSecond = sync.OnceValue(func() float64 {
	frequency, _ := unix.SysctlUint64("hw.tbfrequency")
	return cmp.Or(float64(frequency), float64(time.Second))
})

// ProcessorTimeOf returns that of a process, and of the children that it has waited for.
func ProcessorTimeOf(pid int) time.Duration {
	u := resourceUsageOf(pid)
	return time.Duration(float64(u.user+u.system+u.childUser+u.childSystem) / ticksPerSecond() * float64(time.Second))
}
