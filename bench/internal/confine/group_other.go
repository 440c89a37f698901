//go:build !unix

package confine

import "syscall"

func killGroup(int) {}

func attributes(_, _ bool) *syscall.SysProcAttr { return nil }
