package work

import (
	"unsafe"

	"golang.org/x/sys/unix"
)

const (
	hugePage = 2 << 20
	// Smaller tables stay in the processor's cache of addresses anyway.
	leastAdvised = 256 << 10
)

// UseHugePages asks for large pages under a table that is not yet written to. Solvers reach all over
// their tables, and many systems give such pages only when asked.
func UseHugePages[T any](table []T) {
	if bytes := uintptr(bytesOf[T](cap(table))); bytes >= leastAdvised {
		start := uintptr(unsafe.Pointer(unsafe.SliceData(table)))
		first, end := start&^(hugePage-1), (start+bytes+hugePage-1)&^(hugePage-1)
		// It is only advice: it changes no content, of the neighbours either, and may be refused.
		_, _, _ = unix.Syscall(unix.SYS_MADVISE, first, end-first, unix.MADV_HUGEPAGE)
	}
}
