package main

import (
	"encoding/json"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/qrace/qrace/bench/journal"
	"github.com/qrace/qrace/internal/testkit/randqbf"
)

// slowEngine takes minutes for the formula of writeSlow, which is true, and which the default plan decides at once.
var slowEngine = []string{"--engine=zqsat", "--no-preprocess"}

func (s *batchSite) writeSlow() {
	s.write("slow", randqbf.Family("model-a", 0, "blocks", 2, "universals", 14, "existentials", 80, "length", 4, "clauses", 400).String())
}

func (s *batchSite) split(code exitCode, arguments ...string) string {
	s.Helper()
	return s.end(s.start("qrace", append([]string{"split"}, arguments...)...), code)
}

// endedParts returns the parts for which the journal j has a whole line with an outcome.
func (s *batchSite) endedParts() (parts []string) {
	for line := range strings.Lines(s.contents("j")) {
		var event struct {
			Part    int
			Verdict string
		}
		if strings.HasSuffix(line, "\n") && json.Unmarshal([]byte(line), &event) == nil && event.Verdict != "" {
			parts = append(parts, fmt.Sprint(event.Part))
		}
	}
	return parts
}

func TestASplitSurvivesTwentyKills(t *testing.T) {
	s, rng := newBatchSite(t), randqbf.Source(1)
	s.writeSlow()
	begun := regexp.MustCompile(`part begins .*part=(\d+)`)
	for range 20 {
		before := s.endedParts()
		running := s.start("qrace", append([]string{"split", "slow", "--out=j", "--jobs=3", "--part-time=20ms", "-v"}, slowEngine...)...)
		wanted := len(before) + 1 + rng.IntN(6)
		s.await("more parts have ended", func() bool { return len(s.endedParts()) >= wanted })
		s.check(running.Process.Kill())
		starts := begun.FindAllStringSubmatch(s.end(running, -1), -1)
		if len(starts) == 0 || slices.ContainsFunc(starts, func(start []string) bool { return slices.Contains(before, start[1]) }) {
			t.Fatalf("the parts %v had ended, and then came %q", before, starts)
		}
		if rng.IntN(3) == 0 { // as if the kill had come in the middle of a line
			s.write("j", s.contents("j")+`{"part":1,"verd`)
		}
	}
	s.expectIn(s.split(exitTrue, "slow", "--out=j", "--verify"), "100.00% of the tree is closed")
	s.expectIn(s.split(exitTrue, append([]string{"slow", "--out=j", "--json"}, slowEngine...)...), `"engine":"split"`)
}

// partsOnly keeps the race on the whole formula out of the queue, so that the parts must decide it.
const partsOnly = `#!/bin/sh
PATH=${PATH#*:}
case "$*" in *whole.jsonl*) exit 1 ;; esac
exec sbatch "$@"
`

func TestSplitOnSlurm(t *testing.T) {
	s := newBatchSite(t)
	startSlurm(s)
	s.writeSlow()
	common := []string{"--slurm", "--partition=open", "--parts=2", "--memory=200M"}
	slowly := slices.Concat([]string{"slow", "--out=j", "--part-time=1s"}, common, slowEngine)
	s.expectIn(s.split(exitUnknown, append(slowly, "--detach")...), "Slurm has the parts")
	s.expectIn(s.split(0, "--out=j", "--status"), "0.00% of the tree is closed")
	s.expectIn(s.split(0, "--out=j", "--cancel"), "0 of 1 runs have a row; 0 tasks are active")

	// One task is cancelled and one requeued, and the rounds go on.
	s.install("sbatch", partsOnly)
	waiting := s.start("qrace", append([]string{"split"}, slowly...)...)
	var tasks []string
	s.await("two tasks run", func() bool {
		tasks = strings.Fields(s.ask("squeue", "--noheader", "--states=RUNNING", "--format=%i"))
		return len(tasks) == 2
	})
	ended := len(s.endedParts())
	s.check(s.command("scancel", tasks[0]).Run())
	s.check(s.command("scontrol", "requeue", tasks[1]).Run())
	s.await("both parts have been run", func() bool { return len(s.endedParts()) >= ended+3 })
	s.expectIn(s.split(exitError, slowly...), "in use")
	s.split(0, "--out=j", "--cancel")
	s.expectIn(s.end(waiting, exitUnknown), "the tasks were cancelled")

	s.expectIn(s.split(exitTrue, "slow", "--out=j", "--slurm", "--partition=open", "--parts=16", "--memory=200M", "--chunk=4", "--json"), `"engine":"split"`)
	if shown := s.split(0, "--out=j", "--status"); strings.Contains(shown, "missing") {
		t.Errorf("the split is finished, but its status is %s", shown)
	}
	rows := map[string]journal.Row{}
	s.check(journal.Read(s.path("j.parts/parts.jsonl"), nil, func(row journal.Row) error {
		// A row may be both in the journal and in a shard.
		part, _, _ := strings.Cut(row.Solver, "+")
		if first, seen := rows[part]; seen && !first.Finished.Equal(row.Finished) {
			t.Errorf("%s was run twice to its end", row.Solver)
		}
		rows[part] = row
		return nil
	}))

	// Witnesses and certificates come back by name, and a DNF's verdicts are turned round.
	s.write("circuit", "exists(a)\nforall(u, v)\nexists(x)\noutput(g)\nh = xor(u, v)\ni = xor(h, x)\nj = xor(i, u)\ng = and(a, j)\n")
	s.write("terms", "p dnf 4 4\ne 1 2 0\na 3 4 0\n1 2 3 0\n-1 -2 -3 0\n1 -2 4 0\n-1 2 -4 0\n")
	s.expectIn(s.split(exitTrue, append([]string{"circuit", "--out=c", "--witness", "--verify", "--certificate=c.aag"}, common...)...), "V a 0")
	s.end(s.start("qrace", "check", "circuit", "c.aag"), 0)
	s.split(exitFalse, append([]string{"terms", "--out=t", "--verify"}, common...)...)
	if left := s.ask("squeue", "--noheader"); left != "" {
		t.Errorf("the queue still has %s", left)
	}
}

func TestSlurmRunsTheWholeAgainUnderAHigherLimit(t *testing.T) {
	s := newBatchSite(t)
	startSlurm(s)
	s.writeSlow()
	detach := slices.Concat([]string{"slow", "--out=j", "--slurm", "--detach", "--partition=open", "--parts=1", "--part-time=20ms", "--memory=200M"}, slowEngine)
	wholeLine := regexp.MustCompile("whole: .*")
	statusAfter := func(timeout string) string {
		s.split(exitUnknown, append(detach, "--timeout="+timeout)...)
		return wholeLine.FindString(s.split(0, "--out=j", "--status"))
	}
	// The limit is also the command's own, so a busy machine may need several to submit the task.
	var ended string
	s.await("the whole formula has reached its limit", func() bool {
		ended = statusAfter("1s")
		return strings.HasSuffix(ended, "1 of 1 runs have a row; 0 tasks are active")
	})
	if again := statusAfter("1s"); again != ended {
		t.Errorf("under the same limit, %q became %q", ended, again)
	}
	s.expectIn(statusAfter("1h"), "0 of 1 runs have a row; 1 tasks are active")
}
