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
