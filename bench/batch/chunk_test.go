package batch

import (
	"bytes"
	"encoding/gob"
	"testing"

	"github.com/qrace/qrace/bench/journal"
)

// A task that an earlier release queued may be run by this one, and gob drops a field that was renamed in silence.
func TestChunksKeepTheirFieldNames(t *testing.T) {
	type solver struct {
		Name          string
		Configuration journal.Configuration
	}
	type work struct {
		File, Instance, FeaturesHash string
		Solver                       *solver
		Limits                       journal.Limits
		Retried                      bool
	}
	var stored struct {
		Runner struct {
			Executable, Version, Submission string
			Parallel                        int
		}
		Tasks []*work
	}
	stored.Runner.Executable, stored.Runner.Version, stored.Runner.Submission, stored.Runner.Parallel = "x", "v", "s", 3
	stored.Tasks = []*work{{"f", "i", "h", &solver{"n", journal.Configuration{Digest: "d"}}, journal.Limits{Seconds: 5}, true}}
	var file bytes.Buffer
	var c chunk
	if err := gob.NewEncoder(&file).Encode(stored); err != nil {
		t.Fatal(err)
	}
	if err := gob.NewDecoder(&file).Decode(&c); err != nil {
		t.Fatal(err)
	}
	r, k := c.Runner, c.Tasks[0]
	if r.Executable+r.Version+r.Submission+k.File+k.Instance+k.FeaturesHash+k.Solver.Name+k.Solver.Digest != "xvsfihnd" ||
		r.Parallel != 3 || k.Limits.Seconds != 5 || !k.Retried {
		t.Errorf("got %+v and %+v", r, k)
	}
}
