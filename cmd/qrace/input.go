package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"sync/atomic"

	"github.com/qrace/qrace/qbf"
)

const (
	standardInput     = "-"
	standardInputName = "<stdin>"
)

// unfinishedRead means that a limit or a signal came before the end of the input.
type unfinishedRead struct {
	reason error
	header qbf.Header
}

func (u *unfinishedRead) Error() string { return "stopped while reading: " + u.reason.Error() }

func inputPath(args []string) string {
	if len(args) == 0 {
		return standardInput
	}
	return args[0]
}

func inputName(path string) string {
	if path == standardInput {
		return standardInputName
	}
	return path
}

// read reads a formula in the background, so that a stalled pipe cannot outlast the context.
func (l *limits) read(ctx context.Context, path string) (*qbf.Formula, error) {
	var header atomic.Pointer[qbf.Header]
	header.Store(new(qbf.Header))
	options := qbf.ReadOptions{
		Strict: l.strict, MaxMemory: int64(l.memory),
		OnHeader: func(h qbf.Header) { header.Store(&h) },
		Warn:     func(p *qbf.Problem) { fmt.Fprintf(os.Stderr, "%s:%d: warning: %v\n", p.Name, p.Line, p.Cause) },
	}
	var f *qbf.Formula
	done := make(chan error, 1)
	go func() {
		var err error
		if path == standardInput {
			options.Name = standardInputName
			f, err = qbf.Read(os.Stdin, options)
		} else {
			f, err = qbf.ReadFile(path, options)
		}
		done <- err
	}()
	select {
	case <-ctx.Done():
		return nil, &unfinishedRead{context.Cause(ctx), *header.Load()}
	case err := <-done:
		if errors.Is(err, qbf.ErrMemory) {
			return nil, &unfinishedRead{qbf.ErrMemory, *header.Load()}
		}
		return f, err
	}
}
