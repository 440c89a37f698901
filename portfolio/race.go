package portfolio

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/qrace/qrace/engines"
	"github.com/qrace/qrace/internal/memory"
	"github.com/qrace/qrace/internal/schedule"
	"github.com/qrace/qrace/internal/work"
	"github.com/qrace/qrace/qbf"
)

const progressPeriod = 2 * time.Second

// errSettled ends the group: there is a verdict, or nobody is left to find one.
var errSettled = errors.New("the race is settled")

type race struct {
	config
	ctx        context.Context
	group      *errgroup.Group
	scheduler  *schedule.Scheduler
	supervisor *memory.Supervisor
	start      time.Time

	mutex    sync.Mutex
	racers   []*racer
	active   int
	winner   *racer
	answer   engines.Answer
	conflict error
}

func runRace(ctx context.Context, f *qbf.Formula, c config) (Result, error) {
	r := &race{
		config: c, start: time.Now(),
		scheduler: schedule.New(c.Jobs, time.Now), supervisor: memory.NewSupervisor(c.Memory, memory.Self()),
	}
	r.group, r.ctx = errgroup.WithContext(ctx)
	r.Log.Info().Int("variables", f.NumVars()).Int("clauses", f.NumClauses()).Int("blocks", len(f.Prefix())).
		Int("jobs", c.Jobs).Int64("memory", c.Memory).Msg("race begins")
	// The opening counts as a racer, or the first to give up could end the race before the next has joined.
	r.active = 1
	r.group.Go(func() error {
		r.open(&form{name: AsRead, formula: f})
		return r.retire()
	})
	r.group.Go(func() error {
		r.supervisor.Watch(r.ctx)
		return nil
	})
	r.logProgressUntilSettled()
	result, err := r.result(ctx)
	if err == nil && c.OnResult != nil {
		c.OnResult(result)
	}
	_ = r.group.Wait() // errSettled is the only error
	return result, err
}

// launch starts a racer. One without an engine's name is a chore, and is not reported.
func (r *race) launch(engine string, form Form, share float64, task job) {
	ctx, drop := context.WithCancelCause(r.ctx)
	runner := &racer{
		ctx: ctx, runner: r.scheduler.Join(share), account: r.supervisor.Open(share, drop),
		report: Report{Engine: engine, Form: form, Outcome: Cancelled},
	}
	r.mutex.Lock()
	r.active++
	if engine != "" {
		r.racers = append(r.racers, runner)
	}
	r.mutex.Unlock()
	r.group.Go(func() error {
		defer drop(nil)
		answer, err := runner.run(task)
		runner.account.Close()
		runner.runner.Leave()
		if r.finish(runner, answer, err) {
			return errSettled
		}
		return r.retire()
	})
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
		first := r.winner.report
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

func (r *race) retire() error {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if r.active--; r.active == 0 {
		return errSettled
	}
	return nil
}

func (r *race) logProgressUntilSettled() {
	ticker := time.NewTicker(progressPeriod)
	defer ticker.Stop()
	for {
		select {
		case <-r.ctx.Done():
			return
		case <-ticker.C:
			var running []string
			for _, report := range r.reports() {
				if report.Outcome == Cancelled {
					running = append(running, fmt.Sprintf("%s/%s %.1fs %dM", report.Engine, report.Form, report.Time.Seconds(), report.Memory>>20))
				}
			}
			r.Log.Info().Stringer("elapsed", time.Since(r.start).Round(time.Second)).Str("racers", strings.Join(running, ", ")).Msg("progress")
		}
	}
}

func (r *race) reports() []Report {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	reports := make([]Report, len(r.racers))
	for i, runner := range r.racers {
		reports[i] = runner.snapshot()
	}
	return reports
}

func (r *race) result(caller context.Context) (Result, error) {
	result := Result{Racers: r.reports(), Elapsed: time.Since(r.start)}
	r.mutex.Lock()
	defer r.mutex.Unlock()
	switch {
	case r.conflict != nil:
		return result, r.conflict
	case r.winner != nil:
		result.Verdict, result.Witness = r.answer.Verdict, r.answer.Witness
		result.Engine, result.Form = r.winner.report.Engine, r.winner.report.Form
	case caller.Err() != nil:
		result.Reason = context.Cause(caller)
	default:
		result.Reason = whyAllEnded(result.Racers)
	}
	return result, nil
}

func whyAllEnded(reports []Report) error {
	if slices.ContainsFunc(reports, func(report Report) bool { return report.Outcome == OutOfMemory }) {
		return work.ErrMemory
	}
	var causes []string
	for _, report := range reports {
		if report.Detail != "" {
			causes = append(causes, report.Engine+": "+report.Detail)
		}
	}
	return errors.New("every engine gave up: " + strings.Join(causes, "; "))
}
