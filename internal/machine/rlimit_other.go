//go:build !linux

package machine

import "github.com/shirou/gopsutil/v3/process"

func rlimitRoom(process.MemoryInfoStat) int64 { return unlimited }
