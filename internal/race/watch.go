package race

import (
	"cmp"
	"slices"
	"time"

	"github.com/qrace/qrace/internal/base/display"
)

// The caller hears of the progress each watchPeriod, and the race is tended every tendEvery of those.
const (
	watchPeriod = 500 * time.Millisecond
	tendEvery   = 4
)

func (r *Race) watchUntilSettled() {
	ticker := time.NewTicker(watchPeriod)
	defer ticker.Stop()
	for periods := 1; ; periods++ {
		select {
		case <-r.Pool.Context().Done():
			return
		case <-ticker.C:
		}
		if r.setup.OnProgress != nil {
			r.setup.OnProgress(reportsOfInput(r.Reports(), r.spec.Formula))
		}
		if periods%tendEvery == 0 {
			r.tend()
			r.logProgress()
		}
	}
}

// tend lets the floor of the shares rise with time. In a deterministic race only the racers' own checkpoints do.
func (r *Race) tend() {
	if r.Pool.IsDeterministic() {
		return
	}
	r.Reshare()
	if r.spec.Tend != nil {
		r.Pool.Hold(func() { r.spec.Tend(r) })
	}
}

func (r *Race) logProgress() {
	const mostLeaders = 3
	running := slices.DeleteFunc(r.Reports(), func(report Report) bool { return report.End != Cancelled })
	slices.SortStableFunc(running, func(a, b Report) int { return cmp.Compare(b.Share, a.Share) })
	log := r.setup.Log
	log.Info().Stringer("elapsed", time.Since(r.began).Round(time.Second)).Int("racers", len(running)).Msg("progress")
	for _, report := range running[:min(len(running), mostLeaders)] {
		log.Info().Str("engine", report.Engine).Str("form", string(report.Form)).Stringer("ran", report.Time.Round(10*time.Millisecond)).
			Str("memory", display.Bytes(report.Memory)).Msg("  leading")
	}
}
