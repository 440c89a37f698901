package portfolio

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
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
	model      func() plan.Model
	ctx        context.Context
	group      *errgroup.Group
	scheduler  *schedule.Scheduler
	supervisor *memory.Supervisor
	began      time.Time
	horizon    time.Duration

	planned  atomic.Int32 // forms that have all their racers
	entering sync.Mutex   // held while a form's racers join; taken before mutex

	mutex    sync.Mutex
	measured []Measurement
	opened   []plan.Form
	racers   []*racer
	active   int
	heldBack []start
	winner   *racer
	answer   engines.Answer
	conflict error
}

func runRace(ctx context.Context, f *qbf.Formula, c config) (Result, error) {
	r := &race{
		config: c, began: time.Now(), horizon: horizonOf(ctx, c.Jobs), outline: c.outlineFor(f), input: f, model: sync.OnceValue(plan.Default),
		scheduler: schedule.New(c.Jobs, time.Now), supervisor: memory.NewSupervisor(c.Memory),
	}
	r.group, r.ctx = errgroup.WithContext(ctx)
	r.Log.Info().Int("variables", f.NumVars()).Int("clauses", f.NumClauses()).Int("blocks", len(f.Prefix())).
		Int("jobs", c.Jobs).Int64("memory", c.Memory).Stringer("horizon", r.horizon.Round(time.Second)).Msg("race begins")
	// The opening counts as a racer, or the first to give up could end the race before the next has joined.
	r.active = 1
	r.group.Go(func() error {
		r.open(&form{name: plan.AsRead, Views: views.Shared(f, r.supervisor)})
		return r.retire()
	})
	r.group.Go(func() error {
		r.supervisor.Watch(r.ctx)
		return nil
	})
	r.watchUntilSettled()
	result, err := r.result(ctx)
	if err == nil && c.OnResult != nil {
		c.OnResult(result)
	}
	_ = r.group.Wait() // errSettled is the only error
	return result, err
}

// start is what it takes to start a racer. One without an engine's name is a chore, and is not reported.
type start struct {
	entry   plan.Entry
	on      *form // if it is an engine
	task    job
	cost    plan.Cost
	isRetry bool
}

func (r *race) launch(s start) {
	ctx, drop := context.WithCancelCause(r.ctx)
	// The share stands only until the next division of the time.
	share := max(s.entry.Fixed, plan.Floor(0))
	runner := &racer{
		start: s, ctx: ctx, runner: r.scheduler.Join(share, s.cost.SetUp), account: r.supervisor.Open(share, drop),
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
		if errors.Is(err, work.ErrUnsuited) {
			r.reshare()
		}
		if errors.Is(err, work.ErrMemory) && !s.isRetry {
			r.holdBack(runner)
		}
		return r.retire()
	})
}

// holdBack keeps a racer that ran out of memory for a second try, unless it had the memory to itself.
func (r *race) holdBack(runner *racer) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if len(r.racers) > 1 {
		s := runner.start
		s.isRetry, s.entry.Claim = true, plan.Claim{Fixed: runner.report.Share}
		r.heldBack = append(r.heldBack, s)
		slices.SortStableFunc(r.heldBack, func(a, b start) int { return cmp.Compare(b.entry.Fixed, a.entry.Fixed) })
	}
}

// finish takes a racer's result, and reports whether it settles the race.
func (r *race) finish(runner *racer, answer engines.Answer, err error) bool {
	r.mutex.Lock()
	runner.record(answer, err)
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

// retire counts a racer out. The last one to go starts the most promising of those held back.
func (r *race) retire() error {
	r.mutex.Lock()
	r.active--
	active, waiting := r.active, r.heldBack
	retry := active == 0 && len(waiting) > 0 && r.ctx.Err() == nil
	if retry {
		// The place is kept while the retry is launched, as for the opening.
		r.heldBack, r.active = waiting[1:], 1
	}
	r.mutex.Unlock()
	switch {
	case retry:
		r.launch(waiting[0])
		return r.retire()
	case active == 0:
		return errSettled
	default:
		return nil
	}
}
