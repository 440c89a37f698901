package confine

import (
	"errors"
	"os"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

const diesWithParent = true

func dieWithParent(attributes *syscall.SysProcAttr) { attributes.Pdeathsig = syscall.SIGKILL }

func becomeKeeper() {
	// Orphans below come to this process and not to init, so none can leave the tree.
	_ = unix.Prctl(unix.PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)
	// Under another name it outlives "killall -9 qrace", and can clear up after it.
	_ = os.WriteFile("/proc/self/comm", []byte("solver-keeper"), 0)
}

// killDescendants leaves this process without any, and returns the CPU time that they all took.
func killDescendants() time.Duration {
	// A process that is stuck in the kernel, or belongs to another user, must not stall the batch.
	for deadline := time.Now().Add(10 * time.Second); time.Now().Before(deadline); {
		reaped, err := syscall.Wait4(-1, nil, syscall.WNOHANG, nil)
		if errors.Is(err, syscall.ECHILD) {
			break
		}
		if reaped <= 0 {
			for _, pid := range descendants() {
				kill(pid)
			}
			time.Sleep(time.Millisecond)
		}
	}
	var usage syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_CHILDREN, &usage)
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

// peak improves on the sampled peak with the kernel's. That starts from the parent's own at exec,
// so it tells about the child only when it is clearly higher.
func peak(state *os.ProcessState, sampled int64) int64 {
	const slack = 1 << 10
	var own syscall.Rusage
	child, ok := state.SysUsage().(*syscall.Rusage)
	if ok && syscall.Getrusage(syscall.RUSAGE_SELF, &own) == nil && child.Maxrss > own.Maxrss+slack {
		return max(sampled, int64(child.Maxrss)<<10) //nolint:unconvert // 32 bits wide on some machines
	}
	return sampled
}
