package batch

import (
	"fmt"
	"runtime"
	"strings"

	"github.com/dustin/go-humanize"
	"github.com/shirou/gopsutil/v3/cpu"
	"github.com/shirou/gopsutil/v3/mem"
)

// hardware describes this machine as a paper would, leaving out what the system does not tell.
func hardware() string {
	var facts []string
	if models, err := cpu.Info(); err == nil && len(models) > 0 && models[0].ModelName != "" {
		facts = append(facts, strings.Join(strings.Fields(models[0].ModelName), " "))
	}
	if count, err := cpu.Counts(true); err == nil && count > 0 {
		facts = append(facts, fmt.Sprint(count, " processors"))
	}
	if system, err := mem.VirtualMemory(); err == nil {
		facts = append(facts, humanize.IBytes(system.Total))
	}
	return strings.Join(append(facts, runtime.GOOS+"/"+runtime.GOARCH), ", ")
}
