package confine

import (
	"bytes"
	"context"
	"encoding/gob"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"syscall"

	"github.com/qrace/qrace/internal/base/unpack"
	"github.com/qrace/qrace/qbf"
)

// reply is what a keeper tells its caller.
type reply struct {
	Outcome Outcome
	Error   string
}

// RunKept runs a program and all its descendants under a keeper: a command that calls [Keep].
// An error means that the program could not start, or that ctx ended.
func RunKept(ctx context.Context, keeper []string, spec Spec) (Outcome, error) {
	far, lifeline, err := os.Pipe()
	if err != nil {
		return Outcome{}, err
	}
	defer lifeline.Close()
	var answer, complaint bytes.Buffer
	command, err := start(ctx, keeper, func(command *exec.Cmd) {
		command.Stdin, command.Stdout, command.Stderr = far, &answer, &complaint
		// In a group of its own, the keeper outlives a SIGKILL to the caller's group.
		command.SysProcAttr = attributes(true, false)
	})
	_ = far.Close()
	if err != nil {
		return Outcome{}, err
	}
	defer context.AfterFunc(ctx, func() { _ = lifeline.Close() })()
	// Should this fail, the keeper is dead, which the missing reply shows.
	_ = gob.NewEncoder(lifeline).Encode(spec)
	_ = command.Wait()
	killGroup(command.Process.Pid)

	var r reply
	switch err := gob.NewDecoder(&answer).Decode(&r); {
	case ctx.Err() != nil:
		return Outcome{}, context.Cause(ctx)
	case err != nil:
		return Outcome{Exit: -1, Status: "its keeper ended: " + command.ProcessState.String(), Stderr: complaint.Bytes()}, nil
	case r.Error != "":
		return Outcome{}, errors.New(r.Error)
	}
	return r.Outcome, nil
}

// Keep is the main function of a keeper process.
func Keep() error {
	// A solver's "kill 0" reaches the keeper too. Only the end of the lifeline stops it.
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM, syscall.SIGHUP, syscall.SIGPIPE)
	becomeKeeper()
	var spec Spec
	if err := gob.NewDecoder(os.Stdin).Decode(&spec); err != nil {
		return err
	}
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	go func() {
		_, _ = io.Copy(io.Discard, os.Stdin)
		cancel()
	}()

	outcome, err := unpackAndRun(ctx, spec)
	if ctx.Err() != nil {
		killGroup(os.Getpid())
	}
	outcome.Signalled = len(signals) > 0
	r := reply{Outcome: outcome}
	if err != nil {
		r.Error = err.Error()
	}
	return gob.NewEncoder(os.Stdout).Encode(r)
}

func unpackAndRun(ctx context.Context, spec Spec) (Outcome, error) {
	if spec.Unpack == 0 {
		return supervise(ctx, spec, true)
	}
	source, err := os.Open(spec.Command[spec.Unpack])
	if err != nil {
		return Outcome{BadInput: err.Error()}, nil
	}
	defer source.Close()
	// Closing the file is what stops a long decompression.
	defer context.AfterFunc(ctx, func() { _ = source.Close() })()
	content, err := unpack.Content(source)
	if err != nil {
		return damaged(err), nil
	}
	if _, packed := content.(*unpack.Archive); packed {
		folder, err := os.MkdirTemp("", "qrace-")
		if err != nil {
			return Outcome{}, err
		}
		defer os.RemoveAll(folder)
		plain := filepath.Join(folder, filepath.Base(source.Name()))
		if name := unpack.PlainName(filepath.Base(plain)); filepath.IsLocal(name) && name != "." {
			plain = filepath.Join(folder, name)
		}
		var failure *fs.PathError
		if err := save(plain, content); errors.As(err, &failure) && failure.Path == plain {
			return Outcome{}, fmt.Errorf("cannot decompress %s (TMPDIR sets where): %w", source.Name(), err)
		} else if err != nil {
			return damaged(err), nil
		}
		spec.Command[spec.Unpack] = plain
	}
	return supervise(ctx, spec, true)
}

func damaged(err error) Outcome { return Outcome{BadInput: "cannot decompress: " + err.Error()} }

func save(path string, content io.Reader) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	size, err := io.Copy(file, io.LimitReader(content, qbf.MaxBytes+1))
	if size > qbf.MaxBytes {
		err = fmt.Errorf("over the limit of %d GiB", qbf.MaxBytes>>30)
	}
	return errors.Join(err, file.Close())
}
