//go:build unix && (!linux || portable)

package confine

import (
	"os"
	"slices"
	"syscall"
	"time"

	"github.com/shirou/gopsutil/v3/process"
)

// This is what macOS runs. The tag "portable" has Linux run it too, for tests.

const diesWithParent = false

func dieWithParent(*syscall.SysProcAttr) {}

// descendants is all the processes below a keeper.
type descendants struct {
	latest []int // the members when they were last listed
}

func becomeKeeper() (*descendants, error) { return new(descendants), nil }

// members finds orphans by the keeper's group, which they stay in unless they ask to leave. Those that have
// left are known from the last list: when a keeper loses its parent, the system hangs up on the wrappers in its group.
func (d *descendants) members() []int {
	keeper, children := os.Getpid(), map[int][]int{}
	pids, _ := process.Pids()
	parents, isOurs := map[int]int{}, map[int]bool{}
	for _, pid := range pids {
		if parent, err := (&process.Process{Pid: pid}).Ppid(); err == nil {
			group, _ := syscall.Getpgid(int(pid))
			parents[int(pid)], isOurs[int(pid)] = int(parent), group == keeper || slices.Contains(d.latest, int(pid))
		}
	}
	for pid, parent := range parents {
		if isOurs[pid] && !isOurs[parent] {
			parent = keeper
		}
		children[parent] = append(children[parent], pid)
	}
	d.latest = below(keeper, func(pid int) []int { return children[pid] })
	return d.latest
}

// reap has nothing to wait for, since orphans go to init.
func (*descendants) reap() time.Duration { return 0 }
