package portfolio

import (
	"math"
	"testing"
	"testing/synctest"
	"time"

	"github.com/qrace/qrace/engines"
	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/internal/race/plan"
	"github.com/qrace/qrace/internal/race/schedule"
	"github.com/qrace/qrace/internal/structure/views"
	"github.com/qrace/qrace/internal/testkit/randqbf"
	"github.com/qrace/qrace/qbf"
)

// fake is an engine that needs so long, on synctest's clock, and shows the progress that a function gives for its time so far.
func fake(name string, need time.Duration, progress func(used time.Duration) work.Progress) engines.Engine {
	return engines.Engine{Name: name, Solve: func(task engines.Task) engines.Answer {
		var used time.Duration
		task.Meter.Show(func() work.Progress { return progress(used) })
		for ; used < need; used += time.Millisecond {
			time.Sleep(time.Millisecond)
			work.Check(task.Meter.Checkpoint())
		}
		return engines.Answer{Verdict: qbf.True}
	}}
}

// The model is as wrong as it can be: it never favours the winner, and goes from one impostor to the next, each of which catches up.
func TestAGeneralistIsLateByNoMoreThanItsGuarantee(t *testing.T) {
	const need = 400 * time.Millisecond
	f := randqbf.Relay(2, qbf.True).Formula()
	generalists, impostors := []string{"expansion", "abstraction", "qcdcl", "circuit"}, []string{"qmres", "zqsat", "aig", "unfold", "partition"}
	// These are the bounds of the manual.
	least, full := []float64{10, 15, 40, 40}, []float64{3, 7, 20, 20}
	for name, c := range map[string]struct {
		isFamiliar, hasCause bool
		profile              string
		bounds               []float64
	}{
		"strange":              {bounds: full},
		"familiar":             {isFamiliar: true, bounds: least},
		"a specialist's cause": {hasCause: true, bounds: least},
		"adapted":              {profile: "default_share = 1\n[[racer]]\nengine = 'aig'\n", bounds: least},
		"adapted and familiar": {isFamiliar: true, profile: "default_share = 1\n[[racer]]\nengine = 'aig'\n", bounds: least},
	} {
		for i, winner := range generalists {
			synctest.Test(t, func(t *testing.T) {
				var list []engines.Engine
				for _, generalist := range generalists {
					list = append(list, fake(generalist, math.MaxInt64, func(time.Duration) work.Progress { return work.Progress{} }))
				}
				list[i] = fake(winner, need, func(time.Duration) work.Progress { return work.Progress{} })
				for _, impostor := range impostors {
					list = append(list, fake(impostor, math.MaxInt64, func(used time.Duration) work.Progress {
						progress := work.Progress{Done: 0.5 + math.Sin(math.Log2(used.Seconds())+float64(len(impostor)))/2.1}
						if c.hasCause {
							progress.Steps, progress.Outer = 1, 1
						}
						return progress
					}))
				}
				options := Options{Jobs: 1, NoPreprocess: true}
				if c.profile != "" {
					options.Profiles = loadProfile(t, c.profile)
				}
				config := work.Must(options.resolve(list))
				config.model = func() plan.Model {
					model := listeningModel(append(generalists, impostors...)...)
					model.Rules[1].Racer.Form = plan.Heavy
					if c.isFamiliar {
						model.Landmarks = []plan.Place{model.PlaceOf(plan.Measure(new(work.Meter), views.Private(f), f, time.Second))}
					}
					return model
				}
				result := work.Must(runRace(t.Context(), f, config))
				bound := time.Duration(c.bounds[i] * float64(need))
				if result.Engine != winner || result.Elapsed > bound+2*schedule.Slice(bound) || result.Elapsed < bound/2 {
					t.Errorf("%s: %s has won after %v, and %s should within %v", name, result.Engine, result.Elapsed, winner, bound)
				}
			})
		}
	}
}
