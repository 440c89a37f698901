//go:build unix

package main

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/qrace/qrace/internal/testkit/randqbf"
	"github.com/qrace/qrace/qbf"
)

// The first player wins only with 1 and -2, or not at all.
const (
	wonClauses  = "p cnf 4 4\ne 1 2 0\na 3 0\ne 4 0\n1 3 0\n-2 -3 0\n3 4 0\n-3 -4 0\n"
	lostClauses = "p cnf 4 3\ne 1 2 0\na 3 0\ne 4 0\n1 3 0\n-1 3 4 0\n-1 3 -4 0\n"
	wonCircuit  = "#QCIR-G14\nexists(1, 2)\nforall(3)\noutput(6)\n4 = or(1, 3)\n5 = or(-2, -3)\n6 = and(4, 5)\n"
	lostCircuit = "#QCIR-G14\nexists(1, 2)\nforall(3)\noutput(4)\n4 = xor(1, 3)\n"
)

// caller is a tool that runs solvers: its command for the shell, and how it reads the answer.
type caller struct {
	name string
	// In command, $F is the formula, and $ENDING stands where flags may go that end the run early.
	command   string
	read      func(transcript) reading
	isCircuit bool
	// verdictOnly callers ask for no values.
	verdictOnly bool
}

func callers() []caller {
	return []caller{
		{name: "Q-sage 1", command: "quabs --partial-assignment $F $ENDING", read: readQsageQuAbS, isCircuit: true},
		{name: "Q-sage 2", command: "caqe --preprocessor=bloqqer --qdo $F $ENDING", read: readBySubstrings("c Unsatisfiable", "c Satisfiable", secondWord)},
		{name: "Q-sage 3", command: "rareqs-1.1 $F $ENDING", read: readBySubstrings("s cnf 0", "s cnf 1", laterWords)},
		{name: "Q-sage 5", command: "depqbf --qdo $F $ENDING", read: readQsageDepQBF},
		{name: "Q-sage 6", command: "depqbf $F $ENDING", read: readBySubstrings("UNSAT", "SAT", secondWord), verdictOnly: true},
		{name: "Q-sage after bloqqer", command: "bloqqer $F $EFFORT >G; depqbf G $ENDING", read: readBySubstrings("UNSAT", "SAT", secondWord), verdictOnly: true},
		{name: "Q-sage after hqspre", command: "hqspre --pipe $F $EFFORT >G; depqbf G $ENDING", read: readBySubstrings("UNSAT", "SAT", secondWord), verdictOnly: true},
		{name: "BoSy rareqs", command: "bloqqer --partial-assignment=1 --keep=1 $F $EFFORT >G 2>H; rareqs G $ENDING", read: readValueLines},
		{name: "BoSy depqbf", command: "bloqqer-031 --keep=1 $F $EFFORT >G; depqbf --qdo G $ENDING", read: readValueLines, verdictOnly: true},
		{name: "BoSy caqe", command: "caqe --qdo $F $ENDING", read: readValueLines},
		{name: "BoSy hqspre", command: "hqspre-linux -o G $F $EFFORT >H; rareqs G $ENDING", read: readValueLines, verdictOnly: true},
		{name: "TouIST depqbf", command: "depqbf --qdo --no-dynamic-nenofex $ENDING <$F", read: readValueLines},
		{name: "TouIST qute", command: "qute --partial-certificate $ENDING <$F", read: readValueLines},
		{name: "TouIST rareqs", command: "rareqs $ENDING <$F", read: readValueLines},
		{name: "TouIST caqe", command: "caqe-mac --partial-assignments $ENDING <$F", read: readValueLines},
		{name: "PyQASP quabs", command: "quabs --partial-assignment --preprocessing 0 $F $ENDING", read: readPyQASP, isCircuit: true},
		{name: "PyQASP pipeline", command: "bloqqer37 $EFFORT <$F >G; depqbf $ENDING <G", read: readPyQASP, verdictOnly: true},
		{name: "HyperQB", command: "quabs --statistics --preprocessing 0 --partial-assignment $F $ENDING", read: readHyperQB, isCircuit: true, verdictOnly: true},
		{name: "HyperRUSTY", command: "quabs --partial-assignment $F $ENDING", read: readBySubstrings("r UNSAT", "r SAT", laterWords), isCircuit: true},
		{name: "bule", command: "depqbf --no-dynamic-nenofex --qdo $ENDING <$F", read: readBule},
		{name: "ersatz", command: "depqbf $F --qdo --no-dynamic-nenofex $ENDING", read: readErsatz},
		{name: "qasp2qbf", command: "caqe-linux --partial-assignments $ENDING <$F", read: readQasp2qbf},
		{name: "QSynth", command: "caqe -h >H && bloqqer -h >H || exit 1; bloqqer --timeout=100 $F $EFFORT >G; caqe --qdo G $ENDING",
			read: readBySubstrings("c Unsatisfiable", "c Satisfiable", secondWord), verdictOnly: true},
		{name: "eSLIM qfun", command: "qfun $F $ENDING", read: readESLIM(`\nv\s*(.*)\n*`), isCircuit: true},
		{name: "eSLIM caqe", command: "caqe --qdo $F $ENDING", read: readESLIM(`s cnf \d+\s\d+\s\d+\n([\s\S]*)\n\nc Satisfiable`)},
		{name: "subxpat", command: "cqesto $F $ENDING", read: readSubxpat, isCircuit: true, verdictOnly: true},
	}
}

func TestCallersReadEachOutcomeRightly(t *testing.T) {
	bin := t.TempDir()
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	for name := range strings.FieldsSeq(`quabs caqe caqe-linux caqe-mac rareqs rareqs-1.1 depqbf qute qfun cqesto
		bloqqer bloqqer37 bloqqer-031 hqspre hqspre-linux`) {
		if err := os.Symlink(self, filepath.Join(bin, name)); err != nil {
			t.Fatal(err)
		}
	}
	hard := randqbf.Hard(randqbf.Source(1)).String()
	for _, c := range callers() {
		t.Run(c.name, func(t *testing.T) {
			won, lost := wonClauses, lostClauses
			if c.isCircuit {
				won, lost = wonCircuit, lostCircuit
			}
			if got := c.run(t, bin, won, ""); got.verdict != qbf.True || !c.verdictOnly && !slices.Equal(got.values, []int{1, -2}) {
				t.Errorf("true is read as %+v", got)
			}
			if got := c.run(t, bin, lost, ""); got.verdict != qbf.False {
				t.Errorf("false is read as %+v", got)
			}
			for _, ending := range []string{"--timeout=1us", "-v"} {
				if got := c.run(t, bin, hard, ending); got.verdict != qbf.Unknown {
					t.Errorf("with %s, unknown is read as %+v", ending, got)
				}
			}
		})
	}
}

// run sends SIGTERM if the ending is "-v", once the log shows that the race is on.
func (c caller) run(t *testing.T, bin, formula, ending string) reading {
	t.Helper()
	command := exec.CommandContext(t.Context(), "sh", "-c", c.lastByExec())
	command.Dir = t.TempDir()
	command.Env = append(os.Environ(), "PATH="+bin+":"+os.Getenv("PATH"), "F=formula", "ENDING="+ending)
	if ending != "" {
		command.Env = append(command.Env, "EFFORT=--set=preprocess.effort=0")
	}
	var stdout bytes.Buffer
	command.Stdout = &stdout
	pipe, err := command.StderrPipe()
	if err == nil {
		err = os.WriteFile(filepath.Join(command.Dir, "formula"), []byte(formula), 0o600)
	}
	if err != nil || command.Start() != nil {
		t.Fatal("cannot start: ", err)
	}
	var stderr strings.Builder
	for log := bufio.NewScanner(io.TeeReader(pipe, &stderr)); log.Scan(); {
		if strings.Contains(log.Text(), "race begins") {
			_ = command.Process.Signal(syscall.SIGTERM)
		}
	}
	_ = command.Wait()
	if ending != "" && !strings.Contains(stderr.String(), "unknown: ") {
		t.Errorf("with %s, the run did not end as unknown: %s", ending, &stderr)
	}
	return c.read(transcript{code: command.ProcessState.ExitCode(), stdout: stdout.String()})
}

// lastByExec lets the solver get the signal in place of the shell.
func (c caller) lastByExec() string {
	last := strings.LastIndex(c.command, ";") + 1
	return fmt.Sprintf("%s exec %s", c.command[:last], c.command[last:])
}
