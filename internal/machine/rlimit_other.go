//go:build !linux

package machine

func rlimitMemory() int64 { return unlimited }
