//go:build unix

package main

import (
	"bufio"
	"io"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"

	"github.com/qrace/qrace/internal/testkit/randqbf"
	"github.com/qrace/qrace/qbf"
)

// endlessList is a run that lists 2^100 solutions, and has printed its verdict.
type endlessList struct {
	*exec.Cmd
	pipe   io.Closer
	output *bufio.Reader
	errors strings.Builder
}

func startEndlessList(t *testing.T) *endlessList {
	t.Helper()
	var d randqbf.Draft
	d.Bind(qbf.Exists, 100)
	l := &endlessList{Cmd: exec.CommandContext(t.Context(), "qrace", "--enumerate", "--count")}
	reader, writer, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	defer writer.Close()
	t.Cleanup(func() { reader.Close() })
	l.Stdin, l.Stdout, l.Stderr = strings.NewReader(d.String()), writer, &l.errors
	l.pipe, l.output = reader, bufio.NewReader(reader)
	if err := l.Start(); err != nil {
		t.Fatal(err)
	}
	if line, err := l.output.ReadString('\n'); line != "s cnf 1 100 0\n" {
		t.Fatalf("got %q (%v)", line, err)
	}
	return l
}

func TestAClosedPipeEndsAListQuietly(t *testing.T) {
	l := startEndlessList(t)
	l.pipe.Close()
	if err := l.Wait(); l.ProcessState.ExitCode() > 0 || l.errors.Len() > 0 {
		t.Errorf("got %v and %q", err, l.errors.String())
	}
}

func TestASignalLeavesAListIncomplete(t *testing.T) {
	for _, readerStalls := range []bool{false, true} {
		l := startEndlessList(t)
		if err := l.Process.Signal(syscall.SIGTERM); err != nil {
			t.Fatal(err)
		}
		if readerStalls {
			_ = l.Wait()
		}
		rest, _ := io.ReadAll(l.output)
		_ = l.Wait()
		if l.ProcessState.ExitCode() != 0 || !strings.HasPrefix(l.errors.String(), "incomplete: signal: terminated") {
			t.Errorf("stalled %v: got %v and %q", readerStalls, l.ProcessState, l.errors.String())
		}
		for line := range strings.Lines(string(rest)) {
			if len(strings.Fields(line)) != 102 || !strings.HasSuffix(line, " 0\n") {
				t.Fatalf("stalled %v: got the line %q", readerStalls, line)
			}
		}
	}
}
