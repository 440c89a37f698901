//go:build !unix

package machine

import (
	"os"
	"time"

	"github.com/shirou/gopsutil/v3/process"
)

// ProcessorTime returns the processor time that the process has used, in all its threads.
func ProcessorTime() time.Duration {
	times, err := (&process.Process{Pid: int32(os.Getpid())}).Times()
	if err != nil {
		return 0
	}
	return time.Duration((times.User + times.System) * float64(time.Second))
}

func systemTimeLeft() (time.Duration, bool) { return 0, false }
