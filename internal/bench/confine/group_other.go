//go:build !unix

package confine

import "syscall"

func killGroup(int) {}

func attributes(_, _ bool) *syscall.SysProcAttr { return nil }

// park cannot stop a process here, so the program runs on.
func park(func() []int, bool) {}
