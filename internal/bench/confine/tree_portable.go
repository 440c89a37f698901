//go:build unix && (!linux || portable)

package confine

import (
	"os"
	"syscall"
	"time"

	"github.com/shirou/gopsutil/v3/process"
)

// This is what macOS runs. The tag "portable" has Linux run it too, for tests.

const diesWithParent = false

func dieWithParent(*syscall.SysProcAttr) {}

func becomeKeeper() (*descendants, error) { return new(descendants), nil }

// members finds orphans by the keeper's group, which they stay in unless they ask to leave.
func (*descendants) members() []int {
	keeper, children := os.Getpid(), map[int][]int{}
	pids, _ := process.Pids()
	parents, inGroup := map[int]int{}, map[int]bool{}
	for _, pid := range pids {
		if parent, err := (&process.Process{Pid: pid}).Ppid(); err == nil {
			group, _ := syscall.Getpgid(int(pid))
			parents[int(pid)], inGroup[int(pid)] = int(parent), group == keeper
		}
	}
	for pid, parent := range parents {
		if inGroup[pid] && !inGroup[parent] {
			parent = keeper
		}
		children[parent] = append(children[parent], pid)
	}
	return below(keeper, func(pid int) []int { return children[pid] })
}

// reap has nothing to wait for, since orphans go to init.
func (*descendants) reap() time.Duration { return 0 }

func peak(_ *os.ProcessState, sampled int64) int64 { return sampled }
