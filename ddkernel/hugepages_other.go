//go:build !linux

package ddkernel

import "unsafe"

func adviseHugePages(unsafe.Pointer, int64) {}
