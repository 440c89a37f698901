package race

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/qrace/qrace/internal/race/pool"
)

const progressPeriod = 2 * time.Second

// watchUntilSettled logs progress, and lets the floor of the shares rise with time.
func (r *Race) watchUntilSettled() {
	ticker := time.NewTicker(progressPeriod)
	defer ticker.Stop()
	for {
		select {
		case <-r.Pool.Context().Done():
			return
		case <-ticker.C:
			r.Reshare()
			if r.spec.Tend != nil {
				r.Pool.Hold(func() { r.spec.Tend(r) })
			}
			var running []string
			for _, report := range r.Reports() {
				if report.End == Cancelled {
					running = append(running, fmt.Sprintf("%s/%s %.1fs %dM", report.Engine, report.Form, report.Time.Seconds(), report.Memory>>20))
				}
			}
			r.setup.Log.Info().Stringer("elapsed", r.Pool.Elapsed().Round(time.Second)).Str("racers", strings.Join(running, ", ")).Msg("progress")
		}
	}
}

func (r *Race) logEnd(report Report, err error) {
	log := r.setup.Log
	if bug, isBug := errors.AsType[*pool.Panic](err); isBug {
		log.Error().Str("engine", report.Engine).Str("panic", bug.Message).Msg("a racer failed; the race goes on")
		log.Debug().Msg(string(bug.Stack))
	} else if report.Engine != "" && report.End != Cancelled {
		log.Info().Str("engine", report.Engine).Str("form", string(report.Form)).Str("outcome", string(report.End)).
			Stringer("ran", report.Time.Round(time.Microsecond)).Msg("racer ends")
	}
}
