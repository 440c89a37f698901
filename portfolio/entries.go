package portfolio

import (
	"cmp"
	"math"
	"slices"

	"github.com/qrace/qrace/engines"
	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/internal/race/plan"
)

// enter starts racers on a form. One that races on the same formula already absorbs its twin.
func (r *race) enter(f *form, entries []plan.Entry) {
	r.entering.Lock()
	defer r.entering.Unlock()
	alike, cost := f.earliestAlike(), plan.CostOf(f.Formula())
	// The first to join gets the free slot, and the room. If only a few fit, the formula is best made smaller first.
	const few = 8
	rank := func(e plan.Entry) float64 {
		if e.Engine == plan.Preprocessor && few*cost.Bytes > r.Memory {
			return math.Inf(1)
		}
		return e.Fixed + e.Guarantee.Full
	}
	slices.SortStableFunc(entries, func(a, b plan.Entry) int {
		return cmp.Or(cmp.Compare(rank(b), rank(a)), cmp.Compare(b.Weight.Informed, a.Weight.Informed))
	})
	for _, e := range entries {
		s := start{entry: e, cost: cost}
		if e.Engine == plan.Preprocessor {
			s.task = r.preprocessorJob(f, e.Form)
		} else {
			s.entry.Form, s.on, s.task = alike.name, alike, r.engineJob(alike, e)
		}
		if !r.addToTwin(s.entry) {
			r.launch(s)
		}
	}
	r.reshare()
}

func (r *race) addToTwin(e plan.Entry) bool {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	for _, twin := range slices.Backward(r.racers) {
		if !twin.isApart && twin.entry.Seed == e.Seed && twin.entry.Equal(e.Racer) {
			twin.entry.Absorb(e)
			twin.entry.Judge(&twin.trace)
			return true
		}
	}
	return false
}

func (r *race) engineJob(f *form, e plan.Entry) job {
	engine := r.catalogue[e.Engine]
	return func(self *racer, meter *work.Meter) engines.Answer {
		options := work.Must(engine.Options.Resolve(e.Settings, r.settings[e.Engine]))
		task := engines.Task{
			Formula: f.Formula(), Views: f.Views, Options: options, Seed: r.Seed + e.Seed, Witness: r.Witness, Prove: r.proving.verdict(), Meter: meter,
		}
		if r.isGuest(e.Engine) {
			return r.askGuest(engine, f, task)
		}
		return r.conclude(self, e.Engine, f, engine.Solve(task))
	}
}
