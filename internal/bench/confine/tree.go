package confine

import (
	"os"
	"time"

	"github.com/qrace/qrace/internal/base/machine"
)

// tree is the processes that count as one program.
type tree interface {
	members() []int
	// processorTime may miss members that have ended.
	processorTime(members []int) time.Duration
	// kill ends them all. The first is left to be waited for.
	kill()
}

// loneProcess is a program that starts no others.
type loneProcess struct{ *os.Process }

func (p loneProcess) members() []int                          { return []int{p.Pid} }
func (loneProcess) processorTime(members []int) time.Duration { return processorTimeOf(members) }
func (p loneProcess) kill()                                   { _ = p.Kill() }

func residentOf(pids []int) (bytes int64) {
	for _, pid := range pids {
		bytes += machine.UsageOf(pid).Resident
	}
	return bytes
}

// processorTimeOf wants parents before their children, or one that ends meanwhile would count twice.
func processorTimeOf(pids []int) (used time.Duration) {
	for _, pid := range pids {
		used += machine.ProcessorTimeOf(pid)
	}
	return used
}
