package portfolio

import (
	"slices"
	"time"

	"github.com/qrace/qrace/engines"
	"github.com/qrace/qrace/internal/base/option"
	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/internal/race/plan"
	"github.com/qrace/qrace/internal/solver/propositional"
	"github.com/qrace/qrace/qbf"
)

// Each form is measured for at most a fraction of the time limit.
const (
	measuringDivisor = 100
	longestMeasuring = 50 * time.Millisecond
)

// mostRacers keeps a mistyped number of jobs from filling the memory with variants.
const mostRacers = 256

// outline is what is settled about a race before any form is measured.
type outline struct {
	// fixed are the racers that the user or a profile named.
	fixed []plan.Entry
	// modelPart is the part of the time that the default plan has.
	modelPart float64
	// last ends the chain of forms. Racers that were meant for a later one run on it.
	last          plan.Form
	preprocessing option.Settings
	profile       string
}

func (c config) outlineFor(f *qbf.Formula) outline {
	o := outline{modelPart: 1, last: plan.Heavy}
	chosen := c.Profiles.pick(f)
	if chosen != nil {
		o.fixed, o.modelPart = c.present(chosen).Parts()
		o.preprocessing, o.profile = chosen.Preprocess, chosen.File
	}
	if len(c.Engines) > 0 {
		o.fixed, o.modelPart = c.namedEngines(), 0
	}
	o.fixed = slices.Concat(o.fixed, c.guestEntries(o.fixed, o.modelPart), c.inquiry.fixed())
	if c.proving != nil {
		o.fixed, o.modelPart = []plan.Entry{c.proving.favourite}, 1
	}
	if o.modelPart == 0 {
		o.last = slices.MaxFunc(o.fixed, func(a, b plan.Entry) int { return a.Form.Stage() - b.Form.Stage() }).Form
	}
	for _, settings := range []option.Settings{o.preprocessing, c.settings[plan.Preprocessor]} {
		if limit := plan.Form(settings["setting"]); limit != "" && limit.Stage() < o.last.Stage() {
			o.last = limit
		}
	}
	if c.NoPreprocess {
		o.last = plan.AsRead
	}
	return o
}

func (c config) namedEngines() (entries []plan.Entry) {
	const share = 1.0 / 3
	for _, form := range plan.Forms() {
		for _, name := range c.Engines {
			entries = append(entries, plan.Entry{Racer: plan.Racer{Engine: name, Form: form}, Claim: plan.Claim{Fixed: share}, Why: "named"})
		}
	}
	return entries
}

// whole returns the sum of the plan's part and the fixed shares. Guests and a session's last winner take it past 1,
// and the guarantees must leave them their time.
func (o outline) whole() float64 {
	whole := o.modelPart
	for _, e := range o.fixed {
		whole += e.Fixed
	}
	return whole
}

// maker returns the racer that makes a form. It has the fixed shares of those who wait for it.
func (o outline) maker(name plan.Form) plan.Entry {
	maker := plan.Entry{Racer: plan.Racer{Engine: plan.Preprocessor, Form: name}, Claim: plan.MakerClaim(o.modelPart), Why: "makes the form"}
	for _, e := range o.fixed {
		if e.Form.Stage() >= name.Stage() {
			maker.Fixed, maker.Spurt = maker.Fixed+e.Fixed, maker.Spurt+e.Spurt
		}
	}
	return maker
}

// standsFor returns the forms whose racers run on this one.
func (o outline) standsFor(name plan.Form) []plan.Form {
	if name == o.last {
		return plan.Forms()[name.Stage():]
	}
	return []plan.Form{name}
}

// open starts the racers on a form: those that are known at once, and the model's when it is measured.
func (r *race) open(f *form) {
	r.mutex.Lock()
	r.opened = append(r.opened, r.standsFor(f.name)...)
	r.mutex.Unlock()
	entries := r.openers(f)
	measuresFirst := r.Explain && f.name == plan.AsRead
	if measuresFirst {
		entries = append(entries, r.consultModel(f, new(work.Meter))...)
	}
	r.enter(f, entries)
	if measuresFirst || r.modelPart == 0 {
		r.countPlanned()
		return
	}
	r.launch(start{entry: plan.Entry{Claim: plan.Claim{Fixed: plan.MeasuringShare * r.modelPart}}, task: func(_ *racer, meter *work.Meter) engines.Answer {
		r.enter(f, r.consultModel(f, meter))
		r.countPlanned()
		return engines.Answer{}
	}})
}

// openers returns the racers that start on a form without waiting for its features.
func (o outline) openers(f *form) (entries []plan.Entry) {
	for _, e := range o.fixed {
		if slices.Contains(o.standsFor(f.name), e.Form) {
			entries = append(entries, e)
		}
	}
	if o.modelPart > 0 {
		entries = append(entries, plan.Opener(f.name, propositional.Is(f.Formula()), o.modelPart))
	}
	if f.name != o.last {
		entries = append(entries, o.maker(plan.Forms()[f.name.Stage()+1]))
	}
	return entries
}

// consultModel measures a form, and returns the default plan's racers for it.
func (r *race) consultModel(f *form, meter *work.Meter) (entries []plan.Entry) {
	probe := plan.Measure(meter, f.earliestAlike().Views, r.input, min(r.horizon/measuringDivisor, longestMeasuring))
	r.Log.Debug().Str("form", string(f.name)).Interface("features", probe).Msg("measured")
	if r.modelPart > 0 {
		for _, name := range r.standsFor(f.name) {
			entries = append(entries, r.model().Entries(name, probe)...)
		}
	}
	if f.name == r.last {
		entries = slices.DeleteFunc(entries, func(e plan.Entry) bool { return e.Engine == plan.Preprocessor })
	}
	// The features tell which engines have a strategy to give, and the generalists often have none.
	isStrange := f.name == plan.AsRead && r.modelPart > 0 && r.proving == nil && !r.model().Knows(probe)
	r.mutex.Lock()
	defer r.mutex.Unlock()
	r.isStrange = r.isStrange || isStrange
	r.measured = append(r.measured, Measurement{Form(f.name), probe.Features, probe.GateRatio})
	return entries
}

// countPlanned notes that a form has all its racers. Engines that the user named race without variants.
func (r *race) countPlanned() {
	if int(r.planned.Add(1)) == r.last.Stage()+1 && len(r.Engines) == 0 {
		r.fillSpareCores()
	}
}

// fillSpareCores runs variants of the racers on the cores that the plan leaves idle.
func (r *race) fillSpareCores() {
	var entries []plan.Entry
	forms := map[plan.Form]*form{}
	r.mutex.Lock()
	for _, runner := range r.racers {
		if runner.on != nil && !runner.ended && !r.isGuest(runner.entry.Engine) {
			entries, forms[runner.entry.Form] = append(entries, runner.entry), runner.on
		}
	}
	isFamiliar := !r.isStrange
	r.mutex.Unlock()
	cores := r.Jobs
	if r.Split != nil {
		cores = r.keptForWhole()
	}
	table := func(engine string) option.Table { return r.catalogue[engine].Options }
	for _, variant := range plan.Variants(entries, min(cores, mostRacers)-len(entries), table, r.Seed, isFamiliar) {
		r.enter(forms[variant.Form], []plan.Entry{variant})
	}
}
