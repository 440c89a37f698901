package portfolio

import (
	"context"
	"flag"
	"fmt"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/qrace/qrace/internal/base/machine"
	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/internal/race/split"
	"github.com/qrace/qrace/qbf"
)

var (
	replayCores  = flag.String("cores", "", "TestReplay: the numbers of cores, such as 1,2,8,64")
	replayBudget = flag.Duration("budget", 10*time.Minute, "TestReplay: the processor time that one run may take")
	replayPlain  = flag.Bool("plain", false, "TestReplay: run a plain race, which splits only on spare cores")
)

// replayClock is synctest's. It stands still while a racer works, and at its checkpoints the racer sleeps for the
// processor time that the work took. So on this clock, racers work side by side.
type replayClock struct{ charged atomic.Int64 }

func (*replayClock) Now() time.Time { return time.Now() }

func (c *replayClock) Pass(used time.Duration) {
	// Long stretches keep the caches about as warm as on a core of one's own.
	const longest, divisor = 50 * time.Millisecond, 16
	if now := int64(machine.ProcessorTime()); time.Duration(now-c.charged.Load()) > min(used/divisor, longest) {
		time.Sleep(time.Duration(now - c.charged.Swap(now)))
	}
}

// replay runs a race on one core as if it had c.Jobs.
func replay(t *testing.T, f *qbf.Formula, c config, limit time.Duration) (result Result) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	synctest.Test(t, func(t *testing.T) {
		clock := new(replayClock)
		clock.charged.Store(int64(machine.ProcessorTime()))
		c.limits.Clock = clock
		// With a deadline, the race would plan for it.
		ctx, cancel := context.WithCancel(t.Context())
		defer time.AfterFunc(limit, cancel).Stop()
		result = work.Must(solve(ctx, f, c))
	})
	return result
}

// TestReplay simulates a split of the files that follow -args, and on one core a plain race. It is a measurement, and
// no Benchmark only because synctest takes none.
func TestReplay(t *testing.T) {
	if *replayCores == "" {
		t.Skip("a measurement, which needs -args -cores LIST FILE...")
	}
	for _, path := range flag.Args() {
		f, known := work.Must(qbf.ReadFile(path, qbf.ReadOptions{})), qbf.Unknown
		for text := range strings.SplitSeq(*replayCores, ",") {
			options := Options{Jobs: work.Must(strconv.Atoi(text)), Memory: machine.Memory() / 2}
			if options.Jobs > 1 && !*replayPlain {
				options.Split, options.Witness = split.New(f), true
			}
			result := replay(t, f, work.Must(options.resolve(Engines())), *replayBudget/time.Duration(options.Jobs))
			if known == qbf.Unknown {
				known = result.Verdict
			} else if result.Verdict != known && result.Verdict != qbf.Unknown {
				t.Errorf("%s is both true and false", path)
			}
			line := fmt.Sprintf("%s: %d cores: %v in %.1f s by %s/%s", filepath.Base(path), options.Jobs, result.Verdict, result.Elapsed.Seconds(), result.Engine, result.Form)
			if options.Split != nil {
				line += "; " + options.Split.Progress().String()
			}
			t.Log(line)
		}
	}
}
