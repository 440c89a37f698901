package slurm

import (
	"context"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"
)

// script never varies: all that comes from users reaches it as arguments, which no shell parses.
// It keeps its own log, since Slurm expands patterns in a log's path and truncates it on a requeue.
const script = `#!/bin/sh
# Arguments: the number of this array's first task, the folder for logs, and the command.
task=$(($1 + SLURM_ARRAY_TASK_ID))
log=$2/$task.log
shift 2
exec "$@" "$task" >>"$log" 2>&1
`

// Work is a set of tasks that differ only in their number.
type Work struct {
	// Name finds the tasks again, so it must be unique.
	Name string
	// Command runs with the task's number, from 0, as one more argument. A requeued task runs it again.
	Command []string
	Tasks   int
	// Folder is an absolute path that the nodes share. It gets the script, and NUMBER.log for each task.
	Folder string
	Needs  Needs
}

// Needs is what each task asks for. A zero leaves that to the cluster.
type Needs struct {
	Cores  int
	Memory int64
	Time   time.Duration
}

// Submit queues the work in as many arrays as the capacity demands, and returns their job numbers.
// After an error, the arrays that it returns are queued all the same.
func (c Cluster) Submit(ctx context.Context, capacity Capacity, work Work) ([]string, error) {
	if err := c.Validate(); err != nil {
		return nil, err
	}
	path := filepath.Join(work.Folder, "task.sh")
	if err := os.WriteFile(path, []byte(script), 0o666); err != nil {
		return nil, err
	}
	options := slices.Concat([]string{"--output=/dev/null"}, c.request(capacity, work.Needs), c.Options)
	var jobs []string
	for first, size := 0, max(capacity.ArraySize, 1); first < work.Tasks; first += size {
		array := fmt.Sprintf("--array=0-%d", min(size, work.Tasks-first)-1)
		answer, err := call(ctx, "sbatch", slices.Concat(options,
			[]string{"--parsable", "--job-name=" + work.Name, array, path, strconv.Itoa(first), work.Folder}, work.Command))
		if err != nil {
			return jobs, err
		}
		job, _, _ := strings.Cut(strings.TrimSpace(answer), ";")
		jobs = append(jobs, job)
	}
	return jobs, nil
}

// Validate refuses the options that [Cluster.Submit] sets itself, or that would keep it from working.
func (c Cluster) Validate() error {
	for _, option := range c.Options {
		name, _, _ := strings.Cut(option, "=")
		if !strings.HasPrefix(name, "-") || name == "-" || name == "--" {
			return fmt.Errorf("sbatch option %q: want one word, such as --time=2:00:00", option)
		}
		if !strings.HasPrefix(name, "--") {
			name = name[:2]
		}
		if slices.Contains([]string{"--array", "-a", "--job-name", "-J", "--wrap", "--wait", "-W", "--test-only"}, name) {
			return fmt.Errorf("sbatch option %s: qrace names, splits and awaits the jobs itself", name)
		}
	}
	return nil
}

func (c Cluster) request(capacity Capacity, needs Needs) (options []string) {
	if needs.Cores > 0 {
		options = append(options, fmt.Sprint("--cpus-per-task=", needs.Cores))
	}
	if needs.Time > 0 {
		options = append(options, fmt.Sprintf("--time=%.0f", math.Ceil(needs.Time.Minutes())))
	}
	// Where memory is no resource, nodes often declare none and refuse any request for it.
	// And --mem-per-cpu does not override --mem, but conflicts with it.
	chosen := slices.ContainsFunc(c.Options, func(option string) bool { return strings.HasPrefix(option, "--mem-per-") })
	if needs.Memory > 0 && capacity.SchedulesMemory && !chosen {
		options = append(options, fmt.Sprintf("--mem=%dM", (needs.Memory+1<<20-1)>>20))
	}
	return options
}
