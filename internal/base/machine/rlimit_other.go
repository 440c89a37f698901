//go:build !linux

package machine

func rlimitRoom(Usage) int64 { return unlimited }

// CanMap reports whether the address space would hold a table even if no hole in the heap did.
func CanMap(int64) bool { return true }
