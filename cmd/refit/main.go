// Command refit records how racers do on formulas, and fits the default plan to that record.
// Run it from the top of the repository.
package main

import (
	"cmp"
	"encoding/json"
	"fmt"
	"log"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"strings"

	"github.com/spf13/cobra"

	"github.com/qrace/qrace/internal/race/plan"
	"github.com/qrace/qrace/qbf"
)

type arguments struct {
	runs, model, racers, without string
	budget, limit                float64
	isQuick                      bool
}

func main() {
	var a arguments
	root := &cobra.Command{
		Use:          "refit [FILE...]",
		Short:        "Record the racers on the formulas given, whose folders name their families; with none, fit the plan",
		SilenceUsage: true,
		RunE:         func(_ *cobra.Command, files []string) error { return a.run(files) },
	}
	flags := root.Flags()
	flags.StringVar(&a.runs, "runs", "cmd/refit/runs.jsonl.gz", "the recorded runs")
	flags.StringVar(&a.model, "model", "internal/race/plan/model.json", "where the model goes")
	flags.StringVar(&a.racers, "racers", strings.Join(strings.Fields(candidates), ","), "the racers, as ENGINE/FORM[/OPTION=VALUE]")
	flags.StringVar(&a.without, "without", "", "encoders to leave out of the fit, with commas between")
	flags.BoolVar(&a.isQuick, "no-validation", false, "only fit, which is some twenty times as quick")
	flags.Float64Var(&a.budget, "budget", 30, "seconds for recording all racers on one formula")
	flags.Float64Var(&a.limit, "limit", 10, "seconds for each simulated race")
	if root.Execute() != nil {
		os.Exit(1)
	}
}

func (a arguments) run(files []string) error {
	racers, err := parseRacers(a.racers)
	if err != nil {
		return err
	}
	all, err := readRuns(a.runs)
	if err != nil {
		return err
	}
	if len(files) > 0 {
		return a.recordAll(racers, files, all)
	}
	var fields []*field
	for _, x := range all.sorted() {
		if x.Verdict != "" && !strings.Contains(","+a.without+",", ","+x.kin()+",") {
			fields = append(fields, newField(x, racers))
		}
	}
	if len(fields) == 0 {
		return fmt.Errorf("%s: no formula on record has a verdict", a.runs)
	}
	if err := writeModel(a.model, fitPlan(racers, fields)); err != nil {
		return err
	}
	if a.isQuick {
		return nil
	}
	return validate(os.Stdout, racers, fields, a.limit)
}

// recordAll skips a formula that has had the budget already, with all the racers.
func (a arguments) recordAll(racers []plan.Racer, files []string, all runs) error {
	// With one thread, the collector's time counts as it does in a race on one core.
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	for _, file := range files {
		name := filepath.Base(filepath.Dir(file)) + "/" + strings.TrimSuffix(filepath.Base(file), ".gz")
		earlier := cmp.Or(all[name], &instance{Name: name})
		if earlier.Budget >= a.budget && !earlier.lacksAny(racers) {
			continue
		}
		f, err := qbf.ReadFile(file, qbf.ReadOptions{})
		if err != nil {
			return err
		}
		x, err := record(earlier, f, racers, a.budget)
		if err == nil {
			err = appendRun(a.runs, x)
		}
		if err != nil {
			return err
		}
		log.Printf("%s: best %.3g s", name, newField(x, racers).best())
		runtime.GC()
	}
	return nil
}

func round(m plan.Model) {
	short := func(x float64) float64 { return math.Round(x*1e3) / 1e3 }
	shorten := func(slopes []float64) {
		for i := range slopes {
			slopes[i] = short(slopes[i])
		}
	}
	for i, rule := range m.Rules {
		m.Rules[i].Bias = short(rule.Bias)
		shorten(rule.Slopes)
	}
	for _, place := range m.Landmarks {
		for i, x := range place {
			place[i] = math.Round(x*10) / 10
		}
	}
	for engine, listen := range m.Engines {
		shorten(listen.Slopes)
		listen.Untried = short(listen.Untried)
		m.Engines[engine] = listen
	}
}

// writeModel writes a line for each rule and scale, rounded so that it can be read.
func writeModel(name string, m plan.Model) error {
	round(m)
	round(*m.General)
	text, err := json.Marshal(m)
	if err != nil {
		return err
	}
	return os.WriteFile(name, []byte(strings.NewReplacer("[{", "[\n{", "},{", "},\n{", "]},", "]},\n", "],[", "],\n[").Replace(string(text))+"\n"), 0o644)
}
