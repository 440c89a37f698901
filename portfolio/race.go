package portfolio

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/qrace/qrace/engines"
	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/internal/race/memory"
	"github.com/qrace/qrace/internal/race/plan"
	"github.com/qrace/qrace/internal/race/schedule"
	"github.com/qrace/qrace/internal/structure/views"
	"github.com/qrace/qrace/qbf"
)

// errSettled ends the group: there is a verdict, or nobody is left to find one.
var errSettled = errors.New("the race is settled")

type race struct {
	config
	outline
	input      *qbf.Formula
	ctx        context.Context
	group      *errgroup.Group
	scheduler  *schedule.Scheduler
	supervisor *memory.Supervisor
	began      time.Time
	horizon    time.Duration
	// hidesWitness tells that the witness is only for a split to store, since a later run may want it.
	hidesWitness bool

	crew     *crew        // once it splits
	booked   atomic.Int64 // for its forms and their views
	paused   atomic.Int64 // the time for which the lender had its slot back
	alarm    atomic.Pointer[alarm]
	planned  atomic.Int32 // forms that have all their racers
	entering sync.Mutex   // held while a form's racers join; taken before mutex

	mutex        sync.Mutex
	measured     []Measurement
	opened       []plan.Form
	racers       []*racer
	active       int
	spurtsEnded  bool
	isStrange    bool // to the model, once it is measured
	winner       *racer
	answer       engines.Answer
	certificate  *Certificate
	conflict     error
	choreFailure error
}

func runRace(ctx context.Context, f *qbf.Formula, c config) (Result, error) {
	return newRace(ctx, f, c).run(ctx)
}

func newRace(ctx context.Context, f *qbf.Formula, c config) *race {
	r := &race{
		config: c, began: time.Now(), horizon: horizonOf(ctx, c.Jobs), outline: c.outlineFor(f), input: f,
		scheduler: schedule.New(c.Jobs, time.Now), supervisor: c.host,
	}
	if r.supervisor == nil {
		r.supervisor = memory.NewSupervisor(c.Memory)
	}
	if r.hidesWitness = c.Split != nil && !c.Witness; r.hidesWitness {
		r.Witness, r.mayLackWitness = true, true
	}
	if r.winners == nil {
		r.winners = new(plan.Winners)
	}
	r.group, r.ctx = errgroup.WithContext(ctx)
	return r
}

func (r *race) run(ctx context.Context) (Result, error) {
	f, c := r.input, r.config
	r.Log.Info().Int("variables", f.NumVars()).Int("clauses", f.NumClauses()).Int("blocks", len(f.Prefix())).
		Int("jobs", c.Jobs).Int64("memory", c.Memory).Stringer("horizon", r.horizon.Round(time.Second)).Msg("race begins")
	// The opening counts as a racer, or the first to give up could end the race before the next has joined.
	r.active = 1
	if c.Split != nil {
		r.splitAsAsked()
	}
	r.group.Go(func() error {
		switch input := (&form{name: plan.AsRead, Views: views.Shared(f, r)}); {
		case c.proving != nil:
			r.openProof(input)
		case c.inquiry != nil:
			r.openInquiry(input)
		case c.Split == nil || c.CrossCheck || c.Split.Verdict() == qbf.Unknown:
			r.open(input)
		}
		return r.retire()
	})
	if c.host == nil {
		r.group.Go(func() error {
			r.supervisor.Watch(r.ctx)
			return nil
		})
	}
	r.watchUntilSettled()
	result, err := r.result(ctx)
	if c.Split != nil && err == nil && result.Verdict != qbf.Unknown && result.Source.Kind != FromExternal {
		c.Split.Finish(0, outcomeOf(result, result.Elapsed))
	}
	if r.hidesWitness {
		result.Witness = nil
	}
	if err == nil && c.OnResult != nil {
		c.OnResult(result)
	}
	_ = r.group.Wait() // errSettled is the only error
	r.Book(-r.booked.Load())
	return result, err
}

// Book declares memory that lasts as long as the race.
func (r *race) Book(bytes int64) {
	r.booked.Add(bytes)
	r.supervisor.Book(bytes)
}

// start is what it takes to start a racer. One without an engine's name is a chore, and is not reported.
type start struct {
	entry plan.Entry
	on    *form // if it is an engine
	task  job
	cost  plan.Cost
	// trace is all that is known of its work, an earlier try's included.
	trace plan.Trace
	// resident is set if it is one. It is apart if it does not stand for the plan's racer of its engine.
	resident *resident
	isApart  bool
}

func (r *race) launch(s start) {
	ctx, drop := context.WithCancelCause(r.ctx)
	// The share stands only until the next division of the time.
	share := max(s.entry.Fixed+s.entry.Opening+s.entry.Spurt, plan.Floor(0))
	runner := &racer{
		start: s, race: r, ctx: ctx, runner: r.scheduler.Join(share, s.cost.SetUp), account: r.supervisor.Open(share, drop),
		report: Report{Outcome: Cancelled, Share: share},
	}
	r.mutex.Lock()
	r.active++
	if s.entry.Engine != "" {
		r.racers = append(r.racers, runner)
	}
	r.mutex.Unlock()
	r.group.Go(func() error {
		defer drop(nil)
		answer, err := runner.run(s.task)
		runner.account.Close()
		runner.runner.Leave()
		if r.finish(runner, answer, err) {
			return errSettled
		}
		if errors.Is(err, work.ErrMemory) {
			r.tryAgain(runner)
		}
		r.reshare()
		return r.retire()
	})
}

// tryAgain brings back a racer that ran out of memory, once there is room for twice what it had. Its last try
// is one that waits until it is alone.
func (r *race) tryAgain(runner *racer) {
	r.mutex.Lock()
	s, hadRivals := runner.start, len(r.racers) > 1
	r.mutex.Unlock()
	// A worker that waited for room would keep its own racers from being admitted.
	if !hadRivals || r.sourceOf(s.entry.Engine).Kind == FromParts || s.cost.Bytes >= r.Memory || r.ctx.Err() != nil {
		return
	}
	const leastPart = 16 // of the limit, which keeps the tries few
	s.cost = plan.Cost{SetUp: runner.runner.Used(), Bytes: max(2*runner.account.Wanted(), 2*s.cost.Bytes, r.Memory/leastPart)}
	r.launch(s)
}

// finish takes a racer's result, and reports whether it settles the race.
func (r *race) finish(runner *racer, answer engines.Answer, err error) bool {
	r.mutex.Lock()
	if runner.record(answer, err); runner.entry.Engine == "" {
		r.choreFailure = cmp.Or(r.choreFailure, err)
	}
	if answer.Verdict == qbf.Unknown && runner.report.Outcome != Cancelled {
		runner.noteMove(time.Since(r.began), 0)
	}
	report := runner.snapshot()
	switch {
	case answer.Verdict == qbf.Unknown:
	case r.winner == nil:
		r.winner, r.answer = runner, answer
	case answer.Verdict != r.answer.Verdict:
		first := r.winner.snapshot()
		r.conflict = fmt.Errorf("%w: %s (%s) says %s, but %s (%s) says %s", ErrDisagreement,
			first.Engine, first.Form, first.Outcome, report.Engine, report.Form, report.Outcome)
	}
	settled := r.conflict != nil || r.winner != nil && !r.CrossCheck
	r.mutex.Unlock()

	var bug *panicError
	if errors.As(err, &bug) {
		r.Log.Error().Str("engine", report.Engine).Str("panic", bug.message).Msg("a racer failed; the race goes on")
		r.Log.Debug().Msg(string(bug.stack))
	} else if report.Engine != "" && report.Outcome != Cancelled {
		r.Log.Info().Str("engine", report.Engine).Str("form", string(report.Form)).Str("outcome", string(report.Outcome)).
			Stringer("ran", report.Time.Round(time.Microsecond)).Msg("racer ends")
	}
	return settled
}

// retire counts a racer out, and ends the race with the last.
func (r *race) retire() error {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if r.active--; r.active == 0 {
		return errSettled
	}
	return nil
}
