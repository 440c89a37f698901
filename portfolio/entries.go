package portfolio

import (
	"cmp"
	"slices"
	"time"

	"github.com/qrace/qrace/engines"
	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/internal/race/plan"
)

// enter starts racers on a form. One that races on the same formula already gets the claim added to its own.
func (r *race) enter(f *form, entries []plan.Entry) {
	f = f.earliestAlike()
	r.entering.Lock()
	defer r.entering.Unlock()
	// A free slot goes to whoever joins first.
	slices.SortStableFunc(entries, func(a, b plan.Entry) int {
		return cmp.Or(cmp.Compare(b.Fixed, a.Fixed), cmp.Compare(b.Weight, a.Weight))
	})
	for _, e := range entries {
		if e.Form = f.name; !r.addToTwin(e) {
			r.launch(start{entry: e, on: f, cost: plan.CostOf(f.Formula()), task: r.engineJob(f, e)})
		}
	}
	r.reshare()
}

func (r *race) addToTwin(e plan.Entry) bool {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	for _, runner := range r.racers {
		if twin := &runner.entry; twin.Seed == e.Seed && twin.Equal(e.Racer) {
			twin.Claim, twin.Why = twin.Add(e.Claim), cmp.Or(twin.Why, e.Why)
			return true
		}
	}
	return false
}

func (r *race) engineJob(f *form, e plan.Entry) job {
	engine := r.catalogue[e.Engine]
	return func(_ *racer, meter *work.Meter) engines.Answer {
		options := work.Must(engine.Options.Resolve(e.Settings, r.settings[e.Engine]))
		return f.lift(engine.Solve(engines.Task{Formula: f.Formula(), Views: f.Views, Options: options, Seed: r.Seed + e.Seed, Witness: r.Witness, Meter: meter}))
	}
}

// reshare divides the time among the racers that have not ended.
func (r *race) reshare() {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	var running []*racer
	var claims []plan.Claim
	for _, runner := range r.racers {
		if runner.report.Outcome == Cancelled {
			running, claims = append(running, runner), append(claims, runner.entry.Claim)
		}
	}
	for i, share := range plan.Shares(claims, r.modelPart, time.Since(r.began)) {
		running[i].report.Share = share
		running[i].runner.SetShare(share)
		running[i].account.SetPromise(share)
	}
}
