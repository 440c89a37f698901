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

// peak improves on the sampled peak with the kernel's. That starts from the parent's own at exec,
// so it tells about the child only when it is clearly higher.
func peak(state *os.ProcessState, sampled int64) int64 {
	const slack = 1 << 20
	unit := int64(1 << 10)
	if runtime.GOOS == "darwin" {
		unit = 1
	}
	var own syscall.Rusage
	child, ok := state.SysUsage().(*syscall.Rusage)
	if ok && syscall.Getrusage(syscall.RUSAGE_SELF, &own) == nil && unit*int64(child.Maxrss-own.Maxrss) > slack { //nolint:unconvert // 32 bits wide on some machines
		return max(sampled, unit*int64(child.Maxrss)) //nolint:unconvert // likewise
	}
	return sampled
}
