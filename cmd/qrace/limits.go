package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"runtime/debug"
	"time"

	"github.com/rs/zerolog"
	"github.com/spf13/cobra"

	"github.com/qrace/qrace/internal/base/machine"
)

var errTimeLimit = errors.New("time limit")

// limits holds the flags of every command that reads a formula.
type limits struct {
	timeout   timeLimit
	cpuTime   timeLimit
	memory    byteSize
	strict    bool
	verbosity int
}

func (l *limits) addFlags(command *cobra.Command) {
	flags := command.Flags()
	flags.Var(&l.timeout, "timeout", "time limit, such as 90s; a bare number is seconds (default none)")
	flags.Var(&l.cpuTime, "cpu-time", "limit on processor time, summed over the cores (default that of ulimit -t)")
	flags.Var(&l.memory, "memory", "memory limit, such as 4G (default what the process may use)")
	flags.BoolVar(&l.strict, "strict", false, "refuse a header that is missing or has wrong counts")
	flags.CountVarP(&l.verbosity, "verbose", "v", "log progress to standard error; twice for more")
}

// begin applies the limits to the process. The context ends at a time limit or a signal.
func (l *limits) begin() (context.Context, context.CancelFunc) {
	if l.memory == 0 {
		l.memory = byteSize(machine.Memory())
	} else {
		l.memory = byteSize(machine.MemoryUpTo(int64(l.memory)))
	}
	// The runtime's limit leaves out the program's own code.
	debug.SetMemoryLimit(max(int64(l.memory)-8<<20, int64(l.memory)/2))
	// The handler stays until the process ends, so that a late signal cannot cut an answer short.
	ctx, cancel := context.WithCancelCause(context.Background())
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, stopSignals()...)
	go func() { cancel(fmt.Errorf("signal: %v", <-signals)) }()
	limited, stop := machine.WithProcessorTime(ctx, time.Duration(l.cpuTime))
	if l.timeout == 0 {
		return limited, stop
	}
	timed, stopTimer := context.WithTimeoutCause(limited, time.Duration(l.timeout), errTimeLimit)
	return timed, func() { stopTimer(); stop() }
}

func (l *limits) logger() zerolog.Logger {
	levels := []zerolog.Level{zerolog.WarnLevel, zerolog.InfoLevel, zerolog.DebugLevel}
	console := zerolog.ConsoleWriter{
		Out: zerolog.SyncWriter(os.Stderr), NoColor: true, PartsExclude: []string{zerolog.TimestampFieldName},
	}
	return zerolog.New(console).Level(levels[min(l.verbosity, len(levels)-1)])
}
