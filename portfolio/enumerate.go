package portfolio

import (
	"cmp"
	"context"
	"errors"
	"math/big"
	"time"

	"github.com/rs/zerolog"

	"github.com/qrace/qrace/internal/base/machine"
	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/internal/race/session"
	"github.com/qrace/qrace/internal/race/solutions"
	"github.com/qrace/qrace/qbf"
)

var (
	// ErrUniversal is the error of [Enumerate] and [Count] for a formula that starts with a universal.
	ErrUniversal = errors.New("the outermost block is universal, so there are no solutions to list or count")
	// ErrStopped is the reason of a list that its visitor ended.
	ErrStopped = solutions.ErrStopped
)

// Solutions is how a list or a count ended. A solution assigns all the input's variables in the
// outermost block, which is existential, so that the rest of the formula is true.
type Solutions struct {
	// Result has the verdict true as soon as there is one solution. Its Reason is nil exactly if all
	// were found. Its racers are the two methods, "diagram" and "search", and it has no witness.
	// If a guest has answered any question of the search, the source is the first such guest.
	Result
	// Count is the number of solutions found. With a Reason, it is only a lower bound.
	Count *big.Int
}

// Enumerate calls visit with each solution once, in no fixed order, until it returns false. A solution
// has a literal for each variable, in order, and is valid until visit returns. All calls are on the
// caller's goroutine.
//
// Limits act as in [Solve], and are no error. The options apply to the session that finds solutions one
// by one, where they do not fit in a decision diagram. Witness, Explain and OnResult are not used.
func Enumerate(ctx context.Context, f *qbf.Formula, options Options, visit func(solution []qbf.Lit) bool) (Solutions, error) {
	if err := options.Validate(); err != nil {
		return Solutions{}, err
	}
	task, err := solutionTask(f)
	if err != nil {
		return Solutions{}, err
	}
	if task.Visit = visit; len(options.Assume) > 0 {
		if f.Negated() {
			return Solutions{}, errors.New("the solutions of a DNF cannot be listed or counted under assumptions")
		}
		if err = checkAssumptions(f, options.Assume); err == nil {
			task.Formula, err = withUnits(f, options.Assume)
		}
		if err != nil {
			return Solutions{}, err
		}
	}
	return findSolutions(ctx, task, options)
}

// Count is [Enumerate] without the list, which it need not spell out: it can count far more solutions
// than could be visited.
func Count(ctx context.Context, f *qbf.Formula, options Options) (Solutions, error) {
	return Enumerate(ctx, f, options, nil)
}

func findSolutions(ctx context.Context, task solutions.Task, options Options) (Solutions, error) {
	began := time.Now()
	ctx, fail := context.WithCancelCause(ctx)
	defer fail(nil)
	if options.Memory == 0 {
		options.Memory = machine.Memory()
	}
	task.Jobs, task.Memory, task.Seed = cmp.Or(options.Jobs, machine.Processors()), options.Memory, options.Seed
	var failure error
	var guest Source
	task.Open = func(store *session.Store) (solutions.Session, error) {
		s, err := newSession(store, options.forOneSolution())
		return func(ctx context.Context, seat solutions.Seat, assumed []qbf.Lit) (session.Answer, error) {
			s.config.Jobs, s.config.turn = seat.Jobs, seat.Turn
			if store.IsCluttered() { // the search holds names, so they must stay
				store.Tidy()
				s.evict()
			}
			reason, err := s.solve(ctx, assumed)
			if err != nil {
				failure = err
				fail(err)
			} else if reason == nil && s.source().Kind == FromExternal {
				guest = cmp.Or(guest, s.source())
			}
			return s.answer, cmp.Or(err, reason)
		}, err
	}
	found := solutions.Find(ctx, task)
	if failure != nil {
		return Solutions{}, failure
	}
	return summarise(found, guest, time.Since(began), options.Log), nil
}

// solutionTask says whose moves are wanted. If the formula holds the input's negation, the input's
// existential player is its universal one.
func solutionTask(f *qbf.Formula) (solutions.Task, error) {
	task := solutions.Task{Formula: f, Player: qbf.Exists}
	if f.Negated() {
		task.Player = qbf.ForAll
	}
	outer := f.Outermost()
	if outer.Len() > 0 && outer.Quantifier != task.Player {
		return task, ErrUniversal
	}
	for v := qbf.Var(0); int(v) < f.NumVars() && (v < outer.End || len(task.Shown) == 0); v++ {
		if _, named := f.Name(v.Pos()); !named {
			continue
		}
		if v >= outer.End {
			// The first block holds only gates, so the input starts with the second.
			return task, ErrUniversal
		}
		task.Shown = append(task.Shown, v)
	}
	return task, nil
}

func (o Options) forOneSolution() Options {
	o.Assume, o.Certificate, o.Verify, o.Log = nil, false, false, quieter(o.Log)
	return o
}

func summarise(found solutions.Result, guest Source, elapsed time.Duration, log zerolog.Logger) Solutions {
	s := Solutions{Result: Result{Reason: found.Reason, Elapsed: elapsed}, Count: found.Count}
	if some := found.Count.Sign() > 0; some || found.Reason == nil {
		s.Verdict = qbf.VerdictOf(some)
		s.credit(cmp.Or(guest, SourceOf(string(found.By))), AsRead)
	}
	for _, effort := range found.Efforts {
		report := Report{Engine: string(effort.Method), Form: AsRead, Outcome: Cancelled, Time: effort.Time, Memory: effort.Memory}
		switch {
		case errors.Is(effort.Failure, work.ErrMemory):
			report.Outcome = OutOfMemory
		case effort.Failure != nil:
			report.Outcome, report.Detail = GaveUp, effort.Failure.Error()
		case effort.Method == found.By && found.Reason == nil:
			report.Outcome = Outcome(s.Verdict.String())
		}
		log.Info().Str("method", report.Engine).Str("outcome", string(report.Outcome)).
			Stringer("ran", report.Time.Round(time.Microsecond)).Msg("method ends")
		s.Racers = append(s.Racers, report)
	}
	return s
}
