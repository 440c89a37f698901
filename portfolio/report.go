package portfolio

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/rs/zerolog"

	"github.com/qrace/qrace/internal/base/work"
)

const progressPeriod = 2 * time.Second

// watchUntilSettled logs progress, and lets the floor of the shares rise with time.
func (r *race) watchUntilSettled() {
	ticker := time.NewTicker(progressPeriod)
	defer ticker.Stop()
	for {
		select {
		case <-r.ctx.Done():
			return
		case <-ticker.C:
			r.reshare()
			r.splitIfSpare()
			var running []string
			for _, report := range r.reports() {
				if report.Outcome == Cancelled {
					running = append(running, fmt.Sprintf("%s/%s %.1fs %dM", report.Engine, report.Form, report.Time.Seconds(), report.Memory>>20))
				}
			}
			r.Log.Info().Stringer("elapsed", time.Since(r.began).Round(time.Second)).Str("racers", strings.Join(running, ", ")).Msg("progress")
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
	r.entering.Lock()
	defer r.entering.Unlock()
	result := Result{Racers: r.reports(), Elapsed: time.Since(r.began), Profile: r.profile}
	r.mutex.Lock()
	defer r.mutex.Unlock()
	result.Measurements, result.Certificate = slices.Clone(r.measured), r.certificate
	for _, e := range r.fixed {
		if r.Explain && !slices.Contains(r.opened, e.Form) {
			result.Racers = append(result.Racers, Report{
				Engine: e.Engine, Form: Form(e.Form), Outcome: Cancelled, Settings: maps.Clone(e.Settings), Share: e.Fixed,
				Why: e.Why + "; never started, as its form was not made",
			})
		}
	}
	switch {
	case r.conflict != nil:
		return result, r.conflict
	case r.winner != nil:
		result.Verdict, result.Witness = r.answer.Verdict, r.answer.Witness
		result.credit(r.winner.source(), Form(r.winner.entry.Form))
	case caller.Err() != nil:
		result.Reason = context.Cause(caller)
	case len(result.Racers) == 0 && r.choreFailure != nil:
		result.Reason = r.choreFailure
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

// quieter keeps the progress of what may be millions of inner races out of a log.
func quieter(log zerolog.Logger) zerolog.Logger {
	if log.GetLevel() == zerolog.InfoLevel {
		return log.Level(zerolog.WarnLevel)
	}
	return log
}
