//go:build !linux

package work

// UseHugePages does nothing on this system.
func UseHugePages[T any]([]T) {}
