package main

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"regexp"
	"strconv"
	"strings"
	"testing"
)

const memoryLimit = 80 << 20

// feed runs qrace under memoryLimit, and demands that it keeps to that while it takes what a function writes.
func (s *batchSite) feed(code exitCode, write func(io.Writer), arguments ...string) string {
	s.Helper()
	command, output := s.command("qrace", append(arguments, fmt.Sprint("--memory=", memoryLimit))...), new(strings.Builder)
	command.Stdout, command.Stderr = output, output
	pipe, err := command.StdinPipe()
	s.check(err)
	s.check(command.Start())
	in := bufio.NewWriter(pipe)
	write(in)
	if in.Flush() == nil {
		status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", command.Process.Pid))
		s.check(err)
		if peak, _ := strconv.Atoi(regexp.MustCompile(`VmHWM:\s*(\d+)`).FindStringSubmatch(string(status))[1]); peak<<10 > memoryLimit {
			s.Errorf("%q has held %d MiB", arguments, peak>>10)
		}
	}
	_ = pipe.Close()
	return s.end(command, code)
}

func repeat(to io.Writer, text string, bytes int) {
	piece := strings.Repeat(text, 1<<16/len(text))
	for range bytes / len(piece) {
		_, _ = io.WriteString(to, piece)
	}
}

func TestMemoryLimitHoldsForAnAnswer(t *testing.T) {
	s := newBatchSite(t)
	s.write("unit", "p cnf 1 1\n1 0\n")
	s.expectIn(s.feed(0, func(to io.Writer) {
		repeat(to, "V 1 0\n", memoryLimit/4)
		repeat(to, "c a line of a log\n", memoryLimit/2)
		repeat(to, "endless ", memoryLimit/2)
		fmt.Fprintln(to, "\ns cnf 1")
	}, "check", "unit", "-"), "checked the witness")
	s.expectIn(s.feed(exitUndecided, func(to io.Writer) {
		for v := range 5_000_000 {
			fmt.Fprintln(to, "V", v+1, 0)
		}
	}, "check", "unit", "-"), "memory limit")
}

func TestMemoryLimitHoldsForASession(t *testing.T) {
	s := newBatchSite(t)
	output := s.feed(0, func(to io.Writer) {
		fmt.Fprintln(to, "push")
		for i := range 100_000 {
			fmt.Fprint(to, "clause")
			for j := range 40 {
				fmt.Fprint(to, " ", 1+20*i+j)
			}
			fmt.Fprintln(to)
		}
		fmt.Fprint(to, "clause ")
		repeat(to, "1 ", memoryLimit/2)
		fmt.Fprintln(to, "\npop\npush\nclause\nsolve")
	}, "session")
	s.expectIn(output, "ok\nerror line ")
	s.expectIn(output, "memory limit: the session has no room")
	s.expectIn(output[len(output)-100:], "past the limit of 5.0 MiB\nok\nok\nok\nfalse\n")
}
