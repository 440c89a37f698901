//go:build unix

package main

import (
	"bufio"
	"errors"
	"io"
	"os"
	"os/exec"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/qrace/qrace/internal/cli/limits"
	"github.com/qrace/qrace/internal/testkit/randqbf"
)

func TestSignalsGiveUnknown(t *testing.T) {
	formula := randqbf.Hard(randqbf.Source(1)).String()
	for _, signal := range []os.Signal{
		syscall.SIGINT, syscall.SIGTERM, syscall.SIGXCPU, syscall.SIGALRM, syscall.SIGQUIT, syscall.SIGUSR1, syscall.SIGHUP,
	} {
		if !slices.Contains(limits.StopSignals(), signal) && signal == syscall.SIGHUP {
			continue // the tests run under nohup
		}
		var answer strings.Builder
		command := exec.CommandContext(t.Context(), "qrace", "-v")
		command.Stdin, command.Stdout = strings.NewReader(formula), &answer
		pipe, err := command.StderrPipe()
		if err != nil {
			t.Fatal(err)
		}
		if err := command.Start(); err != nil {
			t.Fatal(err)
		}
		// The first log line shows that the race is on.
		log := bufio.NewReader(pipe)
		if _, err := log.ReadString('\n'); err != nil {
			t.Fatal(err)
		}
		if err := command.Process.Signal(signal); err != nil {
			t.Fatal(err)
		}
		rest, _ := io.ReadAll(log)
		if err := command.Wait(); err != nil || answer.String() != "s cnf -1 2200 9000\n" || !strings.Contains(string(rest), signal.String()) {
			t.Errorf("%v: got %q and %q (%v)", signal, answer.String(), rest, err)
		}
	}
}

func TestTimeLimitHoldsWhileInputStalls(t *testing.T) {
	command := exec.CommandContext(t.Context(), "qrace", "--timeout", "50ms")
	if _, err := command.StdinPipe(); err != nil {
		t.Fatal(err)
	}
	if answer, err := command.Output(); err != nil || string(answer) != "s cnf -1 0 0\n" {
		t.Errorf("got %q (%v)", answer, err)
	}
}

func TestProcessorTimeLimitGivesUnknown(t *testing.T) {
	command := exec.CommandContext(t.Context(), "sh", "-c", "ulimit -t 1 && exec qrace 2>&1")
	command.Stdin = strings.NewReader(randqbf.Hard(randqbf.Source(1)).String())
	if output, err := command.Output(); err != nil || string(output) != "unknown: processor time limit\ns cnf -1 2200 9000\n" {
		t.Errorf("got %q (%v)", output, err)
	}
}

func TestThePlanKnowsOfTheProcessorTimeLimit(t *testing.T) {
	for _, line := range []string{"ulimit -S -t 600 && exec qrace", "exec qrace --cpu-time 600"} {
		output, _ := exec.CommandContext(t.Context(), "sh", "-c", line+" --timeout 5h --jobs 1 -v ../../examples/lamps.qdimacs 2>&1").Output()
		if !strings.Contains(string(output), "horizon=10m0s") && !strings.Contains(string(output), "horizon=9m") {
			t.Errorf("%s: got %s", line, output)
		}
	}
}

func TestClosedPipesKeepTheVerdictInTheExitCode(t *testing.T) {
	reader, writer, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	reader.Close()
	defer writer.Close()
	command := exec.CommandContext(t.Context(), "qrace", "-v", "--witness", "../../examples/lamps.qdimacs")
	command.Stdout, command.Stderr = writer, writer
	if err := command.Run(); command.ProcessState.ExitCode() != int(exitTrue) {
		t.Errorf("got %v", err)
	}
}

func TestASignalGivesUnknownWithoutALog(t *testing.T) {
	command := exec.CommandContext(t.Context(), "qrace")
	input, err := command.StdinPipe()
	if err != nil || command.Start() != nil {
		t.Fatal("cannot start: ", err)
	}
	// Far more than a pipe holds, so qrace has been reading for a while when this returns.
	if _, err := io.WriteString(input, strings.Repeat("c a comment\n", 5_000_000)); err != nil {
		t.Fatal(err)
	}
	if err := errors.Join(command.Process.Signal(syscall.SIGTERM), command.Wait()); err != nil {
		t.Error(err)
	}
}
