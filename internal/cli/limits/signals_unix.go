//go:build unix

package limits

import (
	"os"
	"os/signal"
	"syscall"
)

// StopSignals are those with which shells, harnesses and callers end a solver. StarExec's runsolver sends
// SIGXCPU, SIGALRM and SIGQUIT for its three limits.
func StopSignals() []os.Signal {
	signals := []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGXCPU, syscall.SIGALRM, syscall.SIGQUIT, syscall.SIGUSR1}
	if !signal.Ignored(syscall.SIGHUP) { // as under nohup
		signals = append(signals, syscall.SIGHUP)
	}
	return signals
}
