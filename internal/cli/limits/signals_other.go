//go:build !unix

package limits

import (
	"os"
	"syscall"
)

// StopSignals are those that end a run.
func StopSignals() []os.Signal { return []os.Signal{os.Interrupt, syscall.SIGTERM} }
