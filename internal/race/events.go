package race

import (
	"errors"
	"time"

	"github.com/rs/zerolog"

	"github.com/qrace/qrace/internal/base/display"
	"github.com/qrace/qrace/internal/race/plan"
	"github.com/qrace/qrace/internal/race/pool"
	"github.com/qrace/qrace/qbf"
)

// traceVersion is that of the events' format.
const traceVersion = 1

// event starts a line of the trace. It is nil, and costs nothing more, if there is no trace.
func (r *Race) event(name string) *zerolog.Event {
	e := r.setup.Trace.Log()
	if e == nil {
		return nil
	}
	return e.Int64("race", r.number).Float64("at", r.Pool.Elapsed().Seconds()).Str("event", name)
}

// event starts one about a racer. The caller holds the race's mutex.
func (r *Racer) event(name string) *zerolog.Event {
	e := r.Race.event(name)
	if e == nil {
		return nil
	}
	return e.Int("racer", int(r.Number)).Stringer("name", r.start.Entry.Racer)
}

func withSizes(e *zerolog.Event, f *qbf.Formula) *zerolog.Event {
	return e.Int("variables", f.NumVars()).Int("clauses", f.NumClauses()).Int("blocks", len(f.Prefix()))
}

func (r *Race) noteBeginning() {
	f, limits := r.spec.Formula, r.Pool.Limits
	withSizes(r.setup.Log.Info(), f).Int("jobs", limits.Cores).Str("memory", display.Bytes(limits.Memory)).
		Stringer("horizon", r.Horizon.Round(time.Second)).Msg("race begins")
	withSizes(r.event("begin").Int("version", traceVersion), f).Int("jobs", limits.Cores).Send()
}

func (r *Race) noteForm(f *Form) {
	withSizes(r.setup.Log.Info().Str("form", string(f.Name)), f.Formula()).Msg("preprocessed")
	withSizes(r.event("form").Str("form", string(f.Name)), f.Formula()).Send()
}

func (r *Race) noteMeasurement(f *Form, probe plan.Probe, isStrange bool) {
	r.setup.Log.Debug().Str("form", string(f.Name)).Interface("features", probe).Msg("measured")
	e := r.event("measured").Str("form", string(f.Name))
	if f.Name == plan.AsRead {
		e.Bool("strange", isStrange)
	}
	e.Interface("features", probe.Features).Send()
}

// noteMove shows a share that has changed enough to be worth it. The caller holds the race's mutex.
func (r *Racer) noteMove(share float64) {
	const factor = 1.5
	if r.notedShare > 0 && share < factor*r.notedShare && factor*share > r.notedShare {
		return
	}
	r.notedShare = share
	if r.Race.spec.Explain {
		r.report.Moves = append(r.report.Moves, Move{r.Race.Pool.Had(), share, r.why()})
	}
	if e := r.event("share"); e != nil && share > 0 {
		e.Float32("share", float32(share)).Str("why", r.why()).Send()
	}
}

func (r *Racer) noteEnd(report Report, err error) {
	log, isReported := r.Race.setup.Log, report.Engine != "" && report.End != Cancelled
	report.End = report.End.ofInput(r.Race.spec.Formula)
	if bug, isBug := errors.AsType[*pool.Panic](err); isBug {
		log.Error().Str("engine", report.Engine).Str("panic", bug.Message).Msg("a racer failed; the race goes on")
		log.Debug().Msg(string(bug.Stack))
	} else if isReported {
		log.Info().Str("engine", report.Engine).Str("form", string(report.Form)).Str("outcome", string(report.End)).
			Stringer("ran", report.Time.Round(time.Microsecond)).Msg("racer ends")
	}
	if isReported {
		r.Race.noteReport(r.Number, report)
	}
}

func (r *Race) noteReport(number Number, report Report) {
	e := r.event("end")
	if e == nil {
		return
	}
	name := plan.Racer{Engine: report.Engine, Form: report.Form, Settings: report.Settings}
	e.Int("racer", int(number)).Stringer("name", name).Str("outcome", string(report.End)).Float64("seconds", report.Time.Seconds()).Int64("memory", report.Memory)
	if report.Counters != nil {
		e.Interface("counters", report.Counters)
	}
	e.Send()
}

// noteOutcome also tells of the racers that the end has stopped.
func (r *Race) noteOutcome(o Outcome, err error) {
	for i, report := range o.Racers {
		if report.End == Cancelled && report.Time > 0 {
			r.noteReport(Number(i+1), report)
		}
	}
	e := r.event("outcome").Str("verdict", string(EndWith(o.Verdict).ofInput(r.spec.Formula)))
	if o.Verdict != qbf.Unknown {
		e.Stringer("winner", o.Winner.Racer)
	}
	e.AnErr("reason", o.Reason).Err(err).Send()
}
