package qbdd

import (
	"errors"
	"testing"

	"github.com/qrace/qrace/engines"
	"github.com/qrace/qrace/internal/base/option"
	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/internal/testkit/conformance"
	"github.com/qrace/qrace/internal/testkit/randqbf"
	"github.com/qrace/qrace/qbf"
)

// In the input's order one word of the equality formula comes wholly before the other, and comparing
// them takes 2^size nodes.
func TestABadLayoutIsRescued(t *testing.T) {
	run := func(limits conformance.Limits, rescue option.Settings) (engines.Answer, error) {
		task := conformance.Task(Engine(), randqbf.Family("equality", 0, "size", 40).Formula())
		task.Options = work.Must(Engine().Options.Resolve(option.Settings{"layout": "input", "sift": "0", "restart": "0"}, rescue))
		task.Meter = work.NewMeter(&limits)
		return Engine().Run(task)
	}
	small := conformance.Limits{Bytes: 2 << 20}
	if _, err := run(small, nil); !errors.Is(err, work.ErrMemory) {
		t.Errorf("with no rescue: got %v, want the memory limit", err)
	}
	for _, c := range []struct {
		name, counter string
		limits        conformance.Limits
		rescue        option.Settings
	}{
		{"by sifting", "reorderings", small, option.Settings{"sift": "500"}},
		{"by a restart on stalling", "restarts", conformance.Limits{Checkpoints: 100}, option.Settings{"restart": "10"}},
		{"by a restart on the memory limit", "restarts", small, option.Settings{"restart": "1000000"}},
	} {
		if answer, err := run(c.limits, c.rescue); answer.Verdict != qbf.False || answer.Counters[c.counter] == 0 {
			t.Errorf("%s: got %v (%v) with %v", c.name, answer.Verdict, err, answer.Counters)
		}
	}
}
