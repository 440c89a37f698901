package portfolio

import (
	"context"
	"errors"
	"sync"
	"time"

	"github.com/qrace/qrace/engines"
	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/internal/race/plan"
	"github.com/qrace/qrace/internal/race/split"
	"github.com/qrace/qrace/qbf"
)

const (
	// A racer with promisingShare keeps a core, and all the others one. Splitting needs fewestWorkers cores beyond those.
	promisingShare, fewestWorkers = 0.1, 2
	// The whole formula keeps at least a fraction of the cores.
	wholeDivisor = 4
	// The memory must hold racersInMemory for each race.
	racersInMemory = 4
	// These are the shares of workers who give way to the racers on the whole formula, which together have 1.
	spareWorkerShare, loneWorkerShare = 0.25, 0.1
	// An idle worker looks this often whether a running part has become slow.
	idlePeriod = 100 * time.Millisecond
)

// crew is the racers that work on the parts of a tree. Each holds a slot, and lends it to a race on one part after another.
type crew struct {
	tree     *split.Tree
	workers  int
	began    time.Time
	warnOnce sync.Once
}

// keptForWhole returns the cores on which the race on the whole formula goes on. Where splitting does not help, they do.
func (c config) keptForWhole() int { return max(c.Jobs/wholeDivisor, 1) }

// mostWorkers returns how many the cores and the memory allow.
func (r *race) mostWorkers() int {
	races := r.Memory / (racersInMemory*plan.CostOf(r.input).Bytes + 1)
	return int(min(int64(r.Jobs-r.keptForWhole()), races-1))
}

// splitAsAsked starts a crew on the cores that the whole formula does not keep.
func (r *race) splitAsAsked() {
	if workers := r.mostWorkers(); workers >= fewestWorkers {
		r.hire(r.Split, workers, 1)
	} else {
		// One worker seldom gains what a whole core costs the other racers.
		r.hire(r.Split, 1, loneWorkerShare)
	}
}

// splitIfSpare starts a crew on the cores that the promising racers leave.
func (r *race) splitIfSpare() {
	if r.crew != nil || r.turn != nil || r.inquiry != nil || r.proving != nil || r.modelPart == 0 || r.CrossCheck {
		return
	}
	spare := r.Jobs - 1
	for _, report := range r.reports() {
		if report.Outcome == Cancelled && report.Share >= promisingShare {
			spare--
		}
	}
	if spare = min(spare, r.mostWorkers()); spare >= fewestWorkers && r.hold() {
		r.hire(split.New(r.input), spare, spareWorkerShare)
		r.group.Go(r.retire)
	}
}

// hold keeps the race from ending until a call of retire. It fails if the last racer has ended.
func (r *race) hold() bool {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if r.active > 0 {
		r.active++
	}
	return r.active > 0
}

func (r *race) hire(tree *split.Tree, workers int, share float64) {
	r.crew = &crew{tree: tree, workers: min(workers, mostRacers), began: time.Now()}
	r.Book(plan.CostOf(r.input).CopyBytes()) // for the look-ahead
	for range r.crew.workers {
		entry := plan.Entry{Racer: plan.Racer{Engine: split.Name, Form: plan.AsRead}, Claim: plan.Claim{Fixed: share}, Why: "races on parts"}
		r.launch(start{entry: entry, task: r.workOnParts, isApart: true})
	}
	r.reshare()
}

func (r *race) workOnParts(self *racer, meter *work.Meter) engines.Answer {
	c := r.crew
	unparked := work.NewMeter(&work.Allowance{Stop: func() error { return context.Cause(self.ctx) }})
	for {
		changed := c.tree.Changed()
		if verdict := c.tree.Verdict(); verdict != qbf.Unknown {
			answer := engines.Answer{Verdict: verdict}
			if r.Witness {
				answer.Witness = c.tree.Witness(meter)
			}
			return answer
		}
		ctx, stop := context.WithCancel(self.ctx)
		if part, limit := c.tree.Take(split.Crew{Workers: c.workers, Elapsed: time.Since(c.began), Meter: unparked}, stop); part != nil {
			r.racePart(ctx, self, part, limit)
		} else {
			meter.Idle(func() {
				select {
				case <-changed:
				case <-ctx.Done():
				case <-time.After(idlePeriod):
				}
			})
		}
		stop()
		work.Check(meter.Checkpoint())
	}
}

var errPartTime = errors.New("the part's time is over")

// racePart runs a race on one part, in a worker's slot.
func (r *race) racePart(ctx context.Context, self *racer, part *split.Part, limit time.Duration) {
	c, inner := r.crew, r.config
	defer c.tree.Abandon(part.ID)
	limited, cancel := context.WithTimeoutCause(ctx, limit, errPartTime)
	defer cancel()
	inner.Jobs, inner.turn, inner.host, inner.Split = 1, self.Checkpoint, r.supervisor, nil
	// Only the whole's verdict can be marked as a guest's.
	inner.Explain, inner.OnResult, inner.Log = false, nil, quieter(r.Log)
	inner = inner.withoutGuests()
	bytes := plan.CostOf(r.input).CopyBytes()
	work.Check(self.meter.Reserve(bytes))
	defer self.meter.Release(bytes)

	r.Log.Info().Int("part", int(part.ID)).Stringer("limit", limit).Msg("part begins")
	onPart := newRace(limited, r.input.Substitute(part.Cube()), inner)
	result, err := onPart.run(limited)
	if err != nil {
		r.fail(err)
	}
	if result.Verdict != qbf.Unknown {
		r.winners.Add(onPart.winner.entry.Racer, onPart.elapsed())
		r.reshare()
	}
	if result.Verdict == qbf.Unknown && limited.Err() == nil {
		if r.Split == nil { // nobody has asked for parts, and the race must be able to end
			work.Check(result.Reason)
		}
		c.warnOnce.Do(func() { r.Log.Warn().Msgf("a part is halved before its time: %v", result.Reason) })
	}
	if result.Verdict != qbf.Unknown || ctx.Err() == nil {
		c.tree.Finish(part.ID, outcomeOf(result, onPart.elapsed()))
	}
}

func outcomeOf(result Result, took time.Duration) split.Outcome {
	return split.Outcome{Verdict: result.Verdict, Witness: result.Witness, Engine: result.Engine, Form: string(result.Form), Time: took}
}
