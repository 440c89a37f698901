// Package confine runs a program under limits of time and memory, and sees that it dies with the caller.
//
// [Run] suits a program that starts no others. [RunKept] puts a keeper process in between, which
// adopts every descendant, holds the whole tree to the limits, and kills it when its pipe from the
// caller closes, as that does even under SIGKILL.
package confine

import (
	"context"
	"errors"
	"os"
	"os/exec"
	"runtime"
	"syscall"
	"time"
)

const (
	firstSample, slowestSample = time.Millisecond, 50 * time.Millisecond
	// A process that escaped could hold the pipes open for ever.
	drainPatience = 2 * time.Second
	startAttempts = 30
)

// Spec says what to run. A zero limit is none.
type Spec struct {
	Command []string
	Time    time.Duration
	Memory  int64
	// Output is how much of the start of the standard output is kept.
	Output int
	// Unpack, if positive, is the index in Command of a file that a keeper decompresses first.
	Unpack int
	// Fed, if positive, is the index in Command at which a keeper puts a file that it gets from [Kept.Feed].
	Fed int

	parking <-chan bool // in a keeper
}

// Limit names a limit that a program passed.
type Limit uint8

// The limits.
const (
	None Limit = iota
	Time
	Memory
)

// Outcome is how a program ended.
type Outcome struct {
	Passed Limit
	// Exit is -1 after a signal. Status says the same in words.
	Exit   int
	Status string
	// Signalled tells that the keeper got a signal, so the program may have had one too.
	Signalled bool
	// BadInput is why the file could not be decompressed. The program did not start then.
	BadInput string

	Wall, CPU      time.Duration
	Peak           int64
	Stdout, Stderr []byte
}

// Run runs a program that starts no others. Where the kernel cannot tie its life to the caller's,
// it runs under the keeper. An error means that it could not start, or that ctx ended.
func Run(ctx context.Context, keeper []string, spec Spec) (Outcome, error) {
	if !diesWithParent {
		return RunKept(ctx, keeper, spec)
	}
	return supervise(ctx, spec, false)
}

// supervise runs a program. In a keeper, every descendant of this process counts as a part of it.
func supervise(ctx context.Context, spec Spec, keeping bool) (Outcome, error) {
	// The kernel sends the parent-death signal when the thread ends that started the child.
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	stdout, err := newCapture(spec.Output)
	if err != nil {
		return Outcome{}, err
	}
	defer stdout.finish()
	stderr, err := newCapture(tailSize)
	if err != nil {
		return Outcome{}, err
	}
	defer stderr.finish()

	var began time.Time
	command, err := start(ctx, spec.Command, func(command *exec.Cmd) {
		command.Stdout, command.Stderr = stdout.writer, stderr.writer
		command.SysProcAttr = attributes(!keeping, true)
		began = time.Now()
	})
	if err != nil {
		return Outcome{}, err
	}
	members := func() []int { return []int{command.Process.Pid} }
	if keeping {
		members = descendants
	}
	outcome := watch(ctx, command, spec, members)
	outcome.Wall = time.Since(began)
	state := command.ProcessState
	outcome.Exit, outcome.Status, outcome.CPU = state.ExitCode(), state.String(), state.UserTime()+state.SystemTime()
	if keeping {
		outcome.CPU = max(outcome.CPU, killDescendants())
	}
	outcome.Peak = peak(state, outcome.Peak)
	if outcome.Passed == None && spec.Memory > 0 && outcome.Peak > spec.Memory {
		outcome.Passed = Memory
	}
	outcome.Stdout, outcome.Stderr = stdout.finish(), stderr.finish()
	return outcome, context.Cause(ctx)
}

// start outwaits a passing lack of processes or memory, which should not end a batch of days.
func start(ctx context.Context, words []string, prepare func(*exec.Cmd)) (*exec.Cmd, error) {
	for attempt := 1; ; attempt++ {
		command := exec.Command(words[0], words[1:]...)
		prepare(command)
		err := command.Start()
		passing := errors.Is(err, syscall.EAGAIN) || errors.Is(err, syscall.ENOMEM) || errors.Is(err, syscall.ETXTBSY)
		if !passing || attempt == startAttempts {
			return command, err
		}
		select {
		case <-ctx.Done():
			return nil, context.Cause(ctx)
		case <-time.After(time.Second):
		}
	}
}

// watch returns when the command has ended, by itself or by force.
func watch(ctx context.Context, command *exec.Cmd, spec Spec, members func() []int) (outcome Outcome) {
	ended := make(chan struct{})
	go func() {
		_ = command.Wait()
		close(ended)
	}()
	defer func() {
		_ = command.Process.Kill()
		<-ended
	}()
	var deadline <-chan time.Time
	if spec.Time > 0 {
		deadline = time.After(spec.Time)
	}
	for pause := firstSample; ; pause = min(pause+pause/2, slowestSample) {
		if outcome.Peak = max(outcome.Peak, resident(members())); spec.Memory > 0 && outcome.Peak > spec.Memory {
			outcome.Passed = Memory
			return outcome
		}
		select {
		case <-ended:
			return outcome
		case <-ctx.Done():
			return outcome
		case <-deadline:
			outcome.Passed = Time
			return outcome
		case parked := <-spec.parking:
			park(members, parked)
		case <-time.After(pause):
		}
	}
}

func kill(pid int) {
	if process, err := os.FindProcess(pid); err == nil {
		_ = process.Kill()
		_ = process.Release()
	}
}
