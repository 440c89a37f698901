package ddkernel

import (
	"unsafe"

	"golang.org/x/sys/unix"
)

const hugePage = 2 << 20

// adviseHugePages asks for huge pages under a table, since random access to small ones misses the TLB.
func adviseHugePages(table unsafe.Pointer, bytes int64) {
	if bytes < 2*hugePage {
		return
	}
	aligned := unsafe.Slice((*byte)(table), bytes)[-uintptr(table)%hugePage:]
	// A refusal costs only speed.
	_ = unix.Madvise(aligned[:len(aligned)/hugePage*hugePage], unix.MADV_HUGEPAGE)
}
