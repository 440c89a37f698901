//go:build !unix

package machine

import (
	"os"
	"time"
)

// ProcessorTime returns the processor time that the process has used, in all its threads.
func ProcessorTime() time.Duration { return ProcessorTimeOf(os.Getpid()) }

func systemTimeLeft() (time.Duration, bool) { return 0, false }
