package batch

import (
	"context"
	"encoding/gob"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/signal"
	"path/filepath"
	"slices"
	"strconv"
	"syscall"
	"time"

	"github.com/qrace/qrace/bench/journal"
	"github.com/qrace/qrace/internal/bench/slurm"
)

const (
	// By default a chunk takes at most chunkTime and has at most chunkRuns, unless that would put
	// more than mostChunks in the queue.
	chunkTime  = time.Hour
	chunkRuns  = 20
	mostChunks = 1000
	// A Slurm task needs this much beside its solvers.
	runnerMemory = 128 << 20
	spareMemory  = runnerMemory + slurm.StepMemory
)

// chunk is the work of one Slurm task. It is stored as a gob, which keeps any bytes in a path.
type chunk struct {
	Runner runner
	Tasks  []*task
}

func chunkCount(tasks []*task, size, parallel int, capacity slurm.Capacity) int {
	if size > 0 {
		return (len(tasks)-1)/size + 1
	}
	size = chunkRuns
	if longest := highest(tasks).Seconds; longest > 0 {
		size = int(min(max(chunkTime.Seconds()/longest, 1), chunkRuns))
	}
	// Half of the queue is left to others.
	return min((len(tasks)-1)/(size*parallel)+1, mostChunks, max(capacity.Jobs/2, 1))
}

// deal hands out the tasks in turn, since neighbours tend to be equally hard.
func deal(tasks []*task, count int) [][]*task {
	chunks := make([][]*task, count)
	for i, t := range tasks {
		chunks[i%count] = append(chunks[i%count], t)
	}
	return chunks
}

// needs covers the case that every run of the longest chunk, the first, reaches the highest limits.
func needs(chunks [][]*task, parallel int) slurm.Needs {
	limits := highest(slices.Concat(chunks...))
	n := slurm.Needs{Cores: parallel * max(limits.Cores, 1)}
	if limits.Memory > 0 {
		n.Memory = int64(parallel)*withGrace(limits.Memory) + spareMemory
	}
	if rounds := (len(chunks[0])-1)/parallel + 1; limits.Seconds > 0 {
		n.Time = slurm.TimeFor(rounds, limits.Seconds)
	}
	return n
}

func chunkPath(folder, number string) string { return filepath.Join(folder, number+".chunk") }

func (c chunk) save(folder string, number int) error {
	file, err := os.Create(chunkPath(folder, strconv.Itoa(number)))
	if err != nil {
		return err
	}
	return errors.Join(gob.NewEncoder(file).Encode(c), file.Close())
}

// runChunk is the main function of a Slurm task.
func runChunk(version, folder, name, number string) error {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	file, err := os.Open(chunkPath(folder, number))
	if err != nil {
		return err
	}
	var c chunk
	if err := errors.Join(gob.NewDecoder(file).Decode(&c), file.Close()); err != nil {
		return fmt.Errorf("%s: %w", file.Name(), err)
	}
	if c.Runner.Submission != name {
		return fmt.Errorf("submission %s has been replaced", name)
	}
	shard, done, err := openShard(folder, number)
	if err != nil {
		return err
	}
	c.Runner.Version, c.Runner.share = version, allocation(c.Runner.Parallel)
	err = c.Runner.run(ctx, slices.DeleteFunc(c.Tasks, func(t *task) bool { return done[t.key()] }), func(_ *task, row journal.Row) error {
		_, err := shard.Append(row)
		return err
	})
	return errors.Join(err, shard.Close())
}

// openShard starts a shard, and finds what the task did before it was requeued. An earlier start may
// still be writing from a node that was lost, and two nodes cannot share a file, so each has its own.
func openShard(folder, number string) (*journal.Writer, map[digest]bool, error) {
	done := map[digest]bool{}
	for start := 0; ; start++ {
		path := filepath.Join(folder, fmt.Sprintf("%s.%d.jsonl", number, start))
		shard, err := journal.Create(path)
		if !errors.Is(err, fs.ErrExist) {
			return shard, done, err
		}
		// What cannot be read is run again.
		_ = journal.Read(path, nil, func(row journal.Row) error {
			done[keyOf(row)] = true
			return nil
		})
	}
}

// allocation is the solvers' part of what Slurm gave this task, which it does not enforce on every cluster.
func allocation(parallel int) journal.Limits {
	cores, memory := slurm.Allocation()
	// This undoes what needs adds. A task that is too small for all of it must still be able to try.
	usable := (memory - spareMemory - int64(parallel)*graceMemory) / 21 * 20
	return journal.Limits{Cores: cores, Memory: max(min(usable, memory/10*8), memory/4)}
}
