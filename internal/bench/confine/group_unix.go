//go:build unix

package confine

import "syscall"

func killGroup(leader int) { _ = syscall.Kill(-leader, syscall.SIGKILL) }

// attributes keeps a child out of reach of the terminal's Ctrl-C if it has a group of its own.
func attributes(ownGroup, mortal bool) *syscall.SysProcAttr {
	attributes := &syscall.SysProcAttr{Setpgid: ownGroup}
	if mortal {
		dieWithParent(attributes)
	}
	return attributes
}

// park stops a tree of processes, or lets it go on. One may start another until it has stopped.
func park(members func() []int, parked bool) {
	signal, reached := syscall.SIGCONT, map[int]bool{}
	if parked {
		signal = syscall.SIGSTOP
	}
	for before := -1; len(reached) > before && (parked || before < 0); {
		before = len(reached)
		for _, pid := range members() {
			if !reached[pid] {
				reached[pid], _ = true, syscall.Kill(pid, signal)
			}
		}
	}
}
