package portfolio

import (
	"github.com/qrace/qrace/internal/race"
)

func resultOf(o race.Outcome) Result {
	by := exportedSource(o.Winner.Source())
	result := Result{
		Verdict: o.Verdict, Engine: by.Name, Form: Form(o.Winner.Form), Source: by, ByGuest: by.Kind == FromExternal,
		Witness: o.Witness, Reason: o.Reason, Elapsed: o.Elapsed, Racers: reportsOf(o.Racers), Profile: o.Profile,
	}
	for _, m := range o.Measurements {
		result.Measurements = append(result.Measurements, Measurement{Form(m.Form), m.Features, m.GateRatio})
	}
	return result
}

func reportsOf(racers []race.Report) []Report {
	reports := make([]Report, len(racers))
	for i, r := range racers {
		reports[i] = Report{
			Engine: r.Engine, Form: Form(r.Form), Outcome: Outcome(r.End), Detail: r.Detail, Time: r.Time, Memory: r.Memory,
			Counters: r.Counters, Done: r.Done, Settings: r.Settings, Seed: r.Seed, Share: r.Share, Why: r.Why,
		}
		for _, move := range r.Moves {
			reports[i].Moves = append(reports[i].Moves, Move(move))
		}
	}
	return reports
}
