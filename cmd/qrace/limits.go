package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"runtime"
	"runtime/debug"
	"time"

	"github.com/rs/zerolog"
	"github.com/spf13/cobra"

	"github.com/qrace/qrace/internal/machine"
)

var (
	errTimeLimit          = errors.New("time limit")
	errProcessorTimeLimit = errors.New("processor time limit")
)

// limits holds the flags of every command that reads a formula.
type limits struct {
	timeout   timeLimit
	memory    byteSize
	strict    bool
	verbosity int
}

func (l *limits) addFlags(command *cobra.Command) {
	flags := command.Flags()
	flags.Var(&l.timeout, "timeout", "time limit, such as 90s; a bare number is seconds (default none)")
	flags.Var(&l.memory, "memory", "memory limit, such as 4G (default what the process may use)")
	flags.BoolVar(&l.strict, "strict", false, "refuse a header that is missing or has wrong counts")
	flags.CountVarP(&l.verbosity, "verbose", "v", "log progress to standard error; twice for more")
}

// begin applies the limits to the process. The context ends at the time limit or a signal.
func (l *limits) begin() (context.Context, context.CancelFunc) {
	if l.memory == 0 {
		l.memory = byteSize(machine.Memory())
	}
	// The runtime's limit leaves out the program's own code.
	debug.SetMemoryLimit(max(int64(l.memory)-8<<20, int64(l.memory)/2))
	// The handler stays until the process ends, so that a late signal cannot cut an answer short.
	ctx, cancel := context.WithCancelCause(context.Background())
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, stopSignals()...)
	go func() { cancel(fmt.Errorf("signal: %v", <-signals)) }()
	if left, limited := machine.ProcessorTimeLeft(); limited {
		go func() {
			awaitProcessorTime(left)
			cancel(errProcessorTimeLimit)
		}()
	}
	if l.timeout == 0 {
		return context.WithCancel(ctx)
	}
	return context.WithTimeoutCause(ctx, time.Duration(l.timeout), errTimeLimit)
}

// awaitProcessorTime returns just before the process has used up what is left. "ulimit -t" sets the
// hard limit too, and at that one the system kills without a SIGXCPU first.
func awaitProcessorTime(left time.Duration) {
	const timeToAnswer, shortestSleep = 100 * time.Millisecond, 5 * time.Millisecond
	processors := time.Duration(runtime.NumCPU())
	for margin := min(timeToAnswer*processors, left/4); left > margin; left, _ = machine.ProcessorTimeLeft() {
		time.Sleep(max((left-margin)/processors/2, shortestSleep))
	}
}

func (l *limits) logger() zerolog.Logger {
	levels := []zerolog.Level{zerolog.WarnLevel, zerolog.InfoLevel, zerolog.DebugLevel}
	console := zerolog.ConsoleWriter{
		Out: zerolog.SyncWriter(os.Stderr), NoColor: true, PartsExclude: []string{zerolog.TimestampFieldName},
	}
	return zerolog.New(console).Level(levels[min(l.verbosity, len(levels)-1)])
}
