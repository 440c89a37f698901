package main

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/spf13/cobra"

	"github.com/qrace/qrace/bench/batch"
)

// clusterFlags holds the flags of every command that can run on Slurm.
type clusterFlags struct {
	wanted             bool
	partition, account string
	sbatch             []string
	chunk              int
}

func (c *clusterFlags) addFlags(command *cobra.Command) {
	flags := command.Flags()
	flags.BoolVar(&c.wanted, "slurm", false, "run as Slurm job arrays")
	flags.StringVar(&c.partition, "partition", "", "the Slurm partition")
	flags.StringVar(&c.account, "account", "", "the Slurm account")
	flags.StringArrayVar(&c.sbatch, "sbatch", nil, "pass an `OPTION` to sbatch, as in --sbatch=--qos=long; may be repeated")
	flags.IntVar(&c.chunk, "chunk", 0, "runs in each Slurm task (default up to 20, and about an hour's worth)")
}

func (c *clusterFlags) apply(options *batch.Options) error {
	var cluster batch.Cluster
	if c.partition != "" {
		cluster.Options = append(cluster.Options, "--partition="+c.partition)
	}
	if c.account != "" {
		cluster.Options = append(cluster.Options, "--account="+c.account)
	}
	cluster.Options = append(cluster.Options, c.sbatch...)
	if c.wanted {
		options.Slurm, options.Chunk = &cluster, c.chunk
	} else if len(cluster.Options) > 0 || c.chunk != 0 {
		return errors.New("--partition, --account, --sbatch and --chunk need --slurm")
	}
	return cluster.Validate()
}

// showCluster prints how a journal's Slurm tasks stand, after cancelling them if asked.
func showCluster(ctx context.Context, path string, cancel bool) error {
	if cancel {
		if err := batch.Cancel(ctx, path); err != nil {
			return err
		}
	}
	status, err := batch.Inspect(ctx, path)
	if err == nil {
		printStatus(status)
	}
	return err
}

func printStatus(status batch.Status) {
	if status.Name == "" {
		fmt.Println("nothing was submitted to Slurm for this journal")
		return
	}
	fmt.Printf("%s: %d of %d runs have a row; %d tasks are active\n", status.Name, status.Rows, status.Runs, status.Active)
	for _, state := range slices.Sorted(maps.Keys(status.States)) {
		fmt.Printf("%7d %s\n", status.States[state], state)
	}
	for _, warning := range status.Warnings {
		printWarning(warning)
	}
	if status.Unsent > 0 {
		fmt.Printf("%d tasks found no room in the queue; the batch's own command submits them as others end\n", status.Unsent)
	} else if status.Active == 0 && status.Rows < status.Runs {
		fmt.Printf("%d runs are missing; the batch's own command submits them again\n", status.Runs-status.Rows)
	}
}
