package main

import (
	"bytes"
	"os"
	"strings"
	"testing"

	"github.com/qrace/qrace/portfolio"
)

func TestTuneResumesAfterAKill(t *testing.T) {
	s := newBatchSite(t)
	s.writeInstances(12)
	s.write("set/bad.qdimacs", "p cnf x\n")
	rows := func() []byte {
		text, _ := os.ReadFile(s.path("profiles.tuning/journal.jsonl"))
		return text[:bytes.LastIndexByte(text, '\n')+1]
	}
	arguments := []string{"tune", "set", "--budget=3s", "--parallel=1", "--out=profiles"}
	killed := s.start("qrace", arguments...)
	s.await("two rows", func() bool { return bytes.Count(rows(), []byte("\n")) > 2 })
	_ = killed.Process.Kill()
	_ = killed.Wait()
	s.awaitNothingLeft()
	before := rows()
	output := s.end(s.start("qrace", arguments...), 0)
	after := rows()
	if !strings.Contains(output, "set.toml") || !bytes.HasPrefix(after, before) {
		t.Errorf("no profile, or rows were lost:\n%s", output)
	}
	if s.end(s.start("qrace", arguments...), 0); !bytes.Equal(rows(), after) {
		t.Error("a finished search ran more")
	}
	_, err := portfolio.LoadProfiles(s.path("profiles"))
	s.check(err)
}
