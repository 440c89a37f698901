package portfolio

import (
	"math"
	"slices"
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

func never(name string) engines.Engine {
	return fake(name, math.MaxInt64, func(time.Duration) work.Progress { return work.Progress{} })
}

// fakeRace races fakes under a model that hears only how far each is done. It knows the formula, or none.
func fakeRace(t *testing.T, f *qbf.Formula, options Options, isFamiliar bool, list []engines.Engine) Result {
	t.Helper()
	options.Jobs, options.NoPreprocess = 1, true
	config := work.Must(options.resolve(list))
	config.setup.Model = func() plan.Model {
		var names []string
		for _, engine := range list {
			names = append(names, engine.Name)
		}
		model := listeningModel(names...)
		model.Rules[slices.Index(names, "abstraction")].Racer.Form = plan.Heavy
		if isFamiliar {
			model.Landmarks = []plan.Place{model.PlaceOf(plan.Measure(new(work.Meter), views.Private(f), f, time.Second))}
		}
		return model
	}
	return work.Must(solve(t.Context(), f, config))
}

var generalists = []string{"expansion", "abstraction", "qcdcl", "circuit"}

func stuckGeneralists() (list []engines.Engine) {
	for _, name := range generalists {
		list = append(list, never(name))
	}
	return list
}

// rounds returns a formula in which the universal player has so many moves, of so many bits. One clause has all the variables.
func rounds(moves, bits int) *qbf.Formula {
	var d randqbf.Draft
	var all []int32
	for range moves {
		all = slices.Concat(all, d.Bind(qbf.ForAll, bits), d.Bind(qbf.Exists, bits))
	}
	d.Add(all...)
	return d.Formula()
}

// The model is as wrong as it can be: it never favours the winner, and goes from one impostor to the next, each of which catches up.
func TestAGeneralistIsLateByNoMoreThanItsGuarantee(t *testing.T) {
	const need = 400 * time.Millisecond
	const adapted = "default_share = 1\n[[racer]]\nengine = 'aig'\n"
	wide, game := rounds(1, 20), rounds(8, 3)
	// These are the bounds of the manual.
	least, contested, full := []float64{10, 20, 40, 40}, []float64{10, 10, 10, 10}, []float64{3, 10, 10, 10}
	for name, c := range map[string]struct {
		*qbf.Formula
		isFamiliar, hasCause bool
		profile              string
		bounds               []float64
	}{
		"strange":              {Formula: wide, bounds: full},
		"familiar":             {Formula: wide, isFamiliar: true, bounds: least},
		"a specialist's cause": {Formula: wide, hasCause: true, bounds: contested},
		"a game":               {Formula: game, bounds: contested},
		"adapted":              {Formula: wide, profile: adapted, bounds: []float64{6, 20, 20, 20}},
		"adapted and familiar": {Formula: wide, isFamiliar: true, profile: adapted, bounds: least},
	} {
		for i, winner := range generalists {
			synctest.Test(t, func(t *testing.T) {
				list := stuckGeneralists()
				list[i] = fake(winner, need, func(time.Duration) work.Progress { return work.Progress{} })
				for _, impostor := range []string{"partition", "skolem", "zqsat", "ehsp", "unfold"} {
					list = append(list, fake(impostor, math.MaxInt64, func(used time.Duration) work.Progress {
						progress := work.Progress{Done: max(0.5+math.Sin(math.Log2(used.Seconds())+float64(len(impostor)))/2, 0.3)}
						if c.hasCause {
							progress.Steps, progress.Outer = 1, 1
						}
						return progress
					}))
				}
				var options Options
				if c.profile != "" {
					list, options.Profiles = append(list, never("aig")), loadProfile(t, c.profile)
				}
				result := fakeRace(t, c.Formula, options, c.isFamiliar, list)
				bound := time.Duration(c.bounds[i] * float64(need))
				if result.Engine != winner || result.Elapsed > bound+2*schedule.Slice(bound) || result.Elapsed < bound/2 {
					t.Errorf("%s: %s has won after %v, and %s should within %v", name, result.Engine, result.Elapsed, winner, bound)
				}
			})
		}
	}
}

// The model wants only an impostor that claims to be done. Left to it, a specialist would be hundreds of times late.
func TestASpecialistEarnsItsTimeByACause(t *testing.T) {
	const need, screening = 500 * time.Millisecond, 80 * time.Millisecond
	findsAutomata := func(used time.Duration) work.Progress {
		if used < screening {
			return work.Progress{}
		}
		return work.Progress{Done: 0.01, Steps: 1, Outer: 1}
	}
	eliminates := func(size func(used time.Duration) float64) func(time.Duration) work.Progress {
		return func(used time.Duration) work.Progress {
			return work.Progress{Done: used.Seconds() / 10, Steps: used.Seconds(), Size: size(used)}
		}
	}
	steady, growing := eliminates(func(time.Duration) float64 { return 100 }), eliminates(time.Duration.Seconds)
	for name, c := range map[string]struct {
		*qbf.Formula
		engine   string
		progress func(time.Duration) work.Progress
		earns    bool
	}{
		"automata in a game":          {rounds(8, 3), "partition", findsAutomata, true},
		"no automata":                 {rounds(8, 3), "partition", steady, false},
		"no game, so no screening":    {rounds(1, 20), "partition", findsAutomata, false},
		"a narrow elimination":        {rounds(1, 5), "qmres", steady, true},
		"a narrow one that grows":     {rounds(1, 5), "qmres", growing, false},
		"a wide one, far from an end": {rounds(1, 20), "qmres", steady, false},
	} {
		synctest.Test(t, func(t *testing.T) {
			impostor := fake("unfold", math.MaxInt64, func(time.Duration) work.Progress { return work.Progress{Done: 1} })
			result := fakeRace(t, c.Formula, Options{}, false, append(stuckGeneralists(), impostor, fake(c.engine, need, c.progress)))
			if late := float64(result.Elapsed) / float64(need); result.Engine != c.engine || c.earns && late > 5 || !c.earns && late < 20 {
				t.Errorf("%s: %s has won after %v", name, result.Engine, result.Elapsed)
			}
		})
	}
}

func TestTheGuaranteesLeaveGuestsTheirShares(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const need = 400 * time.Millisecond
		guest := fake("other", need, func(time.Duration) work.Progress { return work.Progress{} })
		result := fakeRace(t, rounds(1, 20), Options{Guests: []engines.Engine{guest, never("third")}}, false, stuckGeneralists())
		if result.Engine != "other" || result.Elapsed > 4*need+4*schedule.Slice(need) {
			t.Errorf("%s has won after %v", result.Engine, result.Elapsed)
		}
	})
}
