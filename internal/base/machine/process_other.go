//go:build !linux

package machine

import (
	"github.com/shirou/gopsutil/v3/cpu"
	"github.com/shirou/gopsutil/v3/process"
)

// UsageOf returns a process's memory, or nothing if it is gone or hidden.
func UsageOf(pid int) Usage {
	if info, err := (&process.Process{Pid: int32(pid)}).MemoryInfo(); err == nil {
		return Usage{int64(info.RSS), int64(info.VMS)}
	}
	return Usage{}
}

// ChildrenByParent returns the whole table of processes.
func ChildrenByParent() map[int][]int {
	table := map[int][]int{}
	pids, _ := process.Pids()
	for _, pid := range pids {
		if parent, err := (&process.Process{Pid: pid}).Ppid(); err == nil {
			table[int(parent)] = append(table[int(parent)], int(pid))
		}
	}
	return table
}

// Hardware returns the processors' model, if it is known, and how many the machine has.
func Hardware() (model string, processors int) {
	if models, err := cpu.Info(); err == nil && len(models) > 0 {
		model = models[0].ModelName
	}
	processors, _ = cpu.Counts(true)
	return model, processors
}
