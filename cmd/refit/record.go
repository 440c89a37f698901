package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/qrace/qrace/engines"
	"github.com/qrace/qrace/internal/base/machine"
	"github.com/qrace/qrace/internal/base/option"
	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/internal/race/plan"
	"github.com/qrace/qrace/internal/solver/preprocess"
	"github.com/qrace/qrace/internal/solver/propositional"
	"github.com/qrace/qrace/internal/structure/views"
	"github.com/qrace/qrace/portfolio"
	"github.com/qrace/qrace/qbf"
)

const (
	preprocessingLimit = 2 * time.Second
	measuringLimit     = 50 * time.Millisecond
	memoryLimit        = 4 << 30
	// A racer is stopped once it has taken this many times as long as the best: no share could save it.
	hopelessFactor = 25
	firstLook      = 0.04
)

// recorder times racers one at a time. It skips what the file of runs already holds.
type recorder struct {
	racers []plan.Racer
	// limit is in seconds. With full, every racer gets all of it, however quick the best is.
	limit float64
	full  bool
}

func instanceName(file string) string {
	return filepath.Base(filepath.Dir(file)) + "/" + strings.TrimSuffix(filepath.Base(file), ".gz")
}

// record returns the file's instance with the runs that were missing, or nil if none was.
func (r recorder) record(file string, all runs) (*instance, error) {
	x := all[instanceName(file)]
	if x == nil {
		x = &instance{Name: instanceName(file), Runs: map[string]timing{}}
	} else if !slices.ContainsFunc(r.racers, func(racer plan.Racer) bool { return r.due(x, racer, r.limit) > 0 }) {
		return nil, nil
	}
	f, err := qbf.ReadFile(file, qbf.ReadOptions{})
	if err != nil {
		return nil, err
	}
	forms := r.makeForms(x, f)
	// A first look finds the quick racers, whose times then cut the others short.
	for _, limit := range []float64{firstLook, r.limit} {
		for _, racer := range r.racers {
			x.inherit(racer)
			if seconds := r.due(x, racer, limit); seconds > 0 && racer.Form.Stage() < len(forms) {
				if err := x.time(racer, forms[racer.Form.Stage()], seconds); err != nil {
					return nil, err
				}
			}
		}
	}
	return x, nil
}

// due returns for how long a racer must still be tried, or 0.
func (r recorder) due(x *instance, racer plan.Racer, limit float64) float64 {
	at := racer.Form.Stage()
	if at >= len(x.Stages) || x.Stages[at].Decided || racer.Engine == propositional.Name && x.Stages[at].Probe.Universals > 0 {
		return 0
	}
	if !r.full {
		limit = min(limit, max(hopelessFactor*x.best(), firstLook))
	}
	if before := x.Runs[racer.String()]; before.decided() || float64(-before) >= 0.9*limit {
		return 0
	}
	return limit
}

// best returns the time of the quickest racer, preprocessing included.
func (x *instance) best() float64 {
	best := math.Inf(1)
	for name := range x.Runs {
		var racer plan.Racer
		if racer.UnmarshalText([]byte(name)) == nil {
			best = min(best, x.alone(racer))
		}
	}
	return min(best, x.alone(plan.Racer{Form: plan.Heavy}))
}

// alone returns the time that a racer takes by itself, preprocessing included.
func (x *instance) alone(racer plan.Racer) float64 {
	spent := 0.0
	for _, s := range x.Stages[:min(racer.Form.Stage()+1, len(x.Stages))] {
		if spent += s.Seconds; s.Decided {
			return spent
		}
	}
	if t := x.Runs[racer.String()]; t.decided() {
		return spent + float64(t)
	}
	return math.Inf(1)
}

// makeForms makes the forms that the racers need, and records each the first time.
func (r recorder) makeForms(x *instance, input *qbf.Formula) (forms []*qbf.Formula) {
	f, last := input, plan.Heavy.Stage()
	if len(x.Stages) > 0 {
		last = 0
		for _, racer := range r.racers {
			if r.due(x, racer, r.limit) > 0 {
				last = max(last, racer.Form.Stage())
			}
		}
	}
	for at, form := range plan.Forms()[:last+1] {
		var made stage
		if form != plan.AsRead {
			start := machine.ProcessorTime()
			step := preprocess.Run(preprocess.Task{
				Formula: f, Options: work.Must(preprocess.Options().Resolve(option.Settings{"setting": string(form)})),
				Meter: new(work.Meter), Stop: func() bool { return machine.ProcessorTime()-start > preprocessingLimit },
			})
			made = stage{Seconds: float64(timingOf((machine.ProcessorTime() - start).Seconds(), true)), Decided: step.Verdict != qbf.Unknown, Same: plan.Alike(f, step.Formula)}
			if f = step.Formula; made.Decided {
				x.confirm(step.Verdict, "preprocessing")
			}
		}
		if at == len(x.Stages) {
			if !made.Decided {
				made.Probe = new(plan.Measure(new(work.Meter), views.Private(f), input, measuringLimit))
			}
			x.Stages = append(x.Stages, made)
		}
		if x.Stages[at].Decided {
			break
		}
		forms = append(forms, f)
	}
	return forms
}

func (x *instance) time(racer plan.Racer, f *qbf.Formula, limit float64) error {
	list := append(portfolio.Engines(), propositional.Engine())
	at := slices.IndexFunc(list, func(e engines.Engine) bool { return e.Name == racer.Engine })
	if at < 0 {
		return fmt.Errorf("%s: no such engine", racer)
	}
	options, err := list[at].Options.Resolve(racer.Settings)
	if err != nil {
		return fmt.Errorf("%s: %w", racer, err)
	}
	if racer.Engine == propositional.Name && !propositional.Is(f) {
		return nil
	}
	start := machine.ProcessorTime()
	host := &work.Allowance{Bytes: memoryLimit, Stop: func() error {
		if (machine.ProcessorTime() - start).Seconds() > limit {
			return context.DeadlineExceeded
		}
		return nil
	}}
	answer, err := list[at].Run(engines.Task{Formula: f, Options: options, Meter: work.NewMeter(host)})
	if errors.Is(err, work.ErrUnsuited) {
		x.Runs[racer.String()] = unsuited
		return nil
	} else if err != nil {
		x.Runs[racer.String()] = timingOf(limit, false)
		return nil
	}
	x.Runs[racer.String()] = timingOf((machine.ProcessorTime() - start).Seconds(), true)
	x.confirm(answer.Verdict, racer.String())
	return nil
}

func (x *instance) confirm(verdict qbf.Verdict, who string) {
	if x.Verdict != "" && x.Verdict != verdict.String() {
		log.Fatalf("%s: %s says %v, and another racer the opposite", x.Name, who, verdict)
	}
	x.Verdict = verdict.String()
}

// inherit gives a racer on a form that preprocessing left unchanged the run of its twin on the form before.
func (x *instance) inherit(racer plan.Racer) {
	twin := racer
	for at := racer.Form.Stage(); at < len(x.Stages) && x.Stages[at].Same; at-- {
		twin.Form = plan.Forms()[at-1]
		if own, other := x.Runs[racer.String()], x.Runs[twin.String()]; !own.decided() && (other.decided() || other < own) {
			x.Runs[racer.String()] = other
		}
	}
}
