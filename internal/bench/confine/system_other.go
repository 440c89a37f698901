//go:build !linux

package confine

import (
	"os"
	"syscall"
	"time"
)

const diesWithParent = false

func dieWithParent(*syscall.SysProcAttr) {}

func becomeKeeper() {}

// killDescendants misses orphans here. Killing the keeper's group gets those that stayed in it.
func killDescendants() time.Duration {
	for _, pid := range descendants() {
		kill(pid)
	}
	return 0
}

func peak(_ *os.ProcessState, sampled int64) int64 { return sampled }
