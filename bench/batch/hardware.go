package batch

import (
	"fmt"
	"runtime"
	"strings"

	"github.com/dustin/go-humanize"
	"github.com/shirou/gopsutil/v3/mem"

	"github.com/qrace/qrace/internal/base/machine"
)

// hardware describes this machine as a paper would, leaving out what the system does not tell.
func hardware() string {
	var facts []string
	model, processors := machine.Hardware()
	if words := strings.Fields(model); len(words) > 0 {
		facts = append(facts, strings.Join(words, " "))
	}
	if processors > 0 {
		facts = append(facts, fmt.Sprint(processors, " processors"))
	}
	if system, err := mem.VirtualMemory(); err == nil {
		facts = append(facts, humanize.IBytes(system.Total))
	}
	return strings.Join(append(facts, runtime.GOOS+"/"+runtime.GOARCH), ", ")
}
