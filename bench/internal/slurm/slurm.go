// Package slurm runs numbered tasks as Slurm job arrays, through sbatch, squeue, scancel and scontrol.
// It needs no accounting.
package slurm

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
)

// Cluster is a way to reach Slurm. The zero value is the default cluster with its default options.
type Cluster struct {
	// Options go to sbatch as they are, such as "--partition=long". They override the [Needs].
	// "--clusters=NAME" goes to the other commands too.
	Options []string
}

// Capacity is what a cluster's configuration allows.
type Capacity struct {
	// ArraySize is the most tasks in one array, and Jobs the most in the whole queue.
	ArraySize, Jobs int
	// SchedulesMemory tells whether memory is a resource that jobs ask for.
	SchedulesMemory bool
}

// Capacity asks the controller for its limits.
func (c Cluster) Capacity(ctx context.Context) (Capacity, error) {
	text, err := c.ask(ctx, "scontrol", "show", "config")
	if err != nil {
		return Capacity{}, err
	}
	return parseCapacity(text)
}

func parseCapacity(text string) (Capacity, error) {
	values := map[string]string{}
	for line := range strings.Lines(text) {
		key, value, _ := strings.Cut(line, "=")
		values[strings.TrimSpace(key)] = strings.TrimSpace(value)
	}
	capacity := Capacity{SchedulesMemory: strings.Contains(strings.ToUpper(values["SelectTypeParameters"]), "MEMORY")}
	capacity.ArraySize, _ = strconv.Atoi(values["MaxArraySize"])
	capacity.Jobs, _ = strconv.Atoi(values["MaxJobCount"])
	for parameter := range strings.SplitSeq(values["SchedulerParameters"], ",") {
		if most, found := strings.CutPrefix(parameter, "max_array_tasks="); found {
			if tasks, err := strconv.Atoi(most); err == nil && tasks > 0 {
				capacity.ArraySize = min(capacity.ArraySize, tasks)
			}
		}
	}
	if capacity.ArraySize < 1 {
		return Capacity{}, fmt.Errorf("the cluster allows no job arrays: MaxArraySize is %q", values["MaxArraySize"])
	}
	return capacity, nil
}

// Queue counts the tasks of one name that Slurm still remembers.
type Queue struct {
	// Active tasks may yet run or write.
	Active int
	// States counts the tasks by state, such as "running" or "pending (Resources)".
	States map[string]int
	// Stuck, if set, is why some task waits for more than its turn, such as "PartitionTimeLimit".
	Stuck string
}

// Queue looks up the tasks that were submitted under a name.
func (c Cluster) Queue(ctx context.Context, name string) (Queue, error) {
	text, err := c.ask(ctx, "squeue", "--all", "--array", "--noheader", "--states=all", "--name="+name, "--format=task|%T|%r")
	return parseQueue(text), err
}

func parseQueue(text string) Queue {
	queue := Queue{States: map[string]int{}}
	for line := range strings.Lines(text) {
		line, isTask := strings.CutPrefix(strings.TrimSpace(line), "task|")
		if !isTask {
			continue
		}
		state, reason, _ := strings.Cut(line, "|")
		switch state = strings.ToLower(state); state {
		case "completed", "cancelled", "failed", "timeout", "node_fail", "preempted", "boot_fail", "deadline", "out_of_memory":
		default:
			queue.Active++
		}
		if state == "pending" && reason != "None" {
			state += " (" + reason + ")"
			if strings.HasPrefix(reason, "Partition") || strings.Contains(strings.ToLower(reason), "held") {
				queue.Stuck = reason
			}
		}
		queue.States[state]++
	}
	return queue
}

// Cancel ends the tasks that were submitted under a name. They may take a moment to leave the queue.
func (c Cluster) Cancel(ctx context.Context, name string) error {
	_, err := c.ask(ctx, "scancel", "--name="+name)
	return err
}

// ask runs a command other than sbatch on the cluster that the options name.
func (c Cluster) ask(ctx context.Context, program string, arguments ...string) (string, error) {
	for _, option := range c.Options {
		if strings.HasPrefix(option, "--clusters=") || strings.HasPrefix(option, "-M") && len(option) > len("-M") {
			arguments = append([]string{option}, arguments...)
		}
	}
	return call(ctx, program, arguments)
}

func call(ctx context.Context, program string, arguments []string) (string, error) {
	command := exec.CommandContext(ctx, program, arguments...)
	// These filters would hide tasks that still run, or spare them from scancel.
	command.Env = slices.DeleteFunc(os.Environ(), func(variable string) bool {
		return strings.HasPrefix(variable, "SQUEUE_") || strings.HasPrefix(variable, "SCANCEL_")
	})
	var complaint bytes.Buffer
	command.Stderr = &complaint
	output, err := command.Output()
	switch {
	case err == nil:
		return string(output), nil
	case ctx.Err() != nil:
		return "", context.Cause(ctx)
	case complaint.Len() > 0:
		return "", fmt.Errorf("%s failed: %s", program, bytes.TrimSpace(complaint.Bytes()))
	}
	return "", fmt.Errorf("cannot reach Slurm: %s: %w", program, err)
}
