//go:build unix

package confine

import (
	"os"
	"runtime"
	"syscall"
	"time"
)

func (*descendants) processorTime(members []int) time.Duration { return processorTimeOf(members) }

// kill stops them all first. Otherwise a wrapper's death could hide its children.
func (d *descendants) kill() {
	for pid := range d.signal(syscall.SIGSTOP) {
		_ = syscall.Kill(pid, syscall.SIGKILL)
	}
}

// park stops them, or lets them go on.
func (d *descendants) park(parked bool) {
	if parked {
		d.signal(syscall.SIGSTOP)
	} else {
		d.signal(syscall.SIGCONT)
	}
}

// signal returns whom it has reached. A process may start another until it has stopped.
func (d *descendants) signal(signal syscall.Signal) (reached map[int]bool) {
	reached = map[int]bool{}
	for {
		before := len(reached)
		for _, pid := range d.members() {
			if !reached[pid] {
				reached[pid], _ = true, syscall.Kill(pid, signal)
			}
		}
		if signal != syscall.SIGSTOP || len(reached) == before {
			return reached
		}
	}
}

// below lists a process's descendants, parents first.
func below(root int, children func(pid int) []int) []int {
	found, seen := []int{root}, map[int]bool{root: true}
	for i := 0; i < len(found); i++ {
		for _, child := range children(found[i]) {
			// A process that is adopted during the walk shows twice.
			if !seen[child] {
				found, seen[child] = append(found, child), true
			}
		}
	}
	return found[1:]
}

func killGroup(leader int) { _ = syscall.Kill(-leader, syscall.SIGKILL) }

// attributes keeps a child out of reach of the terminal's Ctrl-C if it has a group of its own.
func attributes(ownGroup, mortal bool) *syscall.SysProcAttr {
	attributes := &syscall.SysProcAttr{Setpgid: ownGroup}
	if mortal {
		dieWithParent(attributes)
	}
	return attributes
}

// kernelPeak returns the peak that the kernel has for a child. That starts from the parent's own at exec,
// so it is the child's only when it is clearly higher, and otherwise just a bound.
func kernelPeak(state *os.ProcessState) (bytes int64, isOwn bool) {
	const slack = 1 << 20
	var own syscall.Rusage
	child, ok := state.SysUsage().(*syscall.Rusage)
	if !ok || syscall.Getrusage(syscall.RUSAGE_SELF, &own) != nil {
		return 0, false
	}
	return peakOf(child), peakOf(child) > peakOf(&own)+slack
}

// peakOf returns bytes. Linux counts in kibibytes.
func peakOf(usage *syscall.Rusage) int64 {
	most := int64(usage.Maxrss) //nolint:unconvert // 32 bits wide on some machines
	if runtime.GOOS == "darwin" {
		return most
	}
	return most << 10
}
