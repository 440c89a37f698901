// Command refit records how racers do on formulas, and fits the default plan to that record.
// Run it from the top of the repository.
package main

import (
	"encoding/json"
	"fmt"
	"log"
	"math"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/qrace/qrace/internal/race/plan"
	"github.com/qrace/qrace/internal/solver/propositional"
)

type arguments struct {
	runs, model, racers string
	recorder
}

func main() {
	var a arguments
	root := &cobra.Command{
		Use:          "refit [FILE...]",
		Short:        "Time the racers on the formulas given, whose folders name their families; with none, fit the plan",
		SilenceUsage: true,
		RunE:         func(_ *cobra.Command, files []string) error { return a.run(files) },
	}
	flags := root.Flags()
	flags.StringVar(&a.runs, "runs", "cmd/refit/runs.jsonl", "the recorded runs")
	flags.StringVar(&a.model, "model", "internal/race/plan/model.json", "where the model goes")
	flags.StringVar(&a.racers, "racers", strings.Join(strings.Fields(candidates), ","), "the racers, as ENGINE/FORM[/OPTION=VALUE]")
	flags.Float64Var(&a.limit, "limit", 1, "seconds for each racer, and for each simulated race")
	flags.BoolVar(&a.full, "full", false, "give each racer the whole limit, however quick the best is")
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
	if len(all) == 0 {
		return fmt.Errorf("%s: no runs", a.runs)
	}
	if err := writeModel(a.model, fit(racers, all.sorted())); err != nil {
		return err
	}
	return crossValidate(os.Stdout, racers, all.sorted(), a.limit)
}

func (a arguments) recordAll(racers []plan.Racer, files []string, all runs) error {
	for _, form := range plan.Forms() {
		a.recorder.racers = append(a.recorder.racers, plan.Racer{Engine: propositional.Name, Form: form})
	}
	a.recorder.racers = append(a.recorder.racers, racers...)
	for _, file := range files {
		x, err := a.record(file, all)
		if err == nil && x != nil {
			log.Printf("%s: best %.3g s", x.Name, x.best())
			err = appendRun(a.runs, x)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// writeModel writes a line for each rule, rounded so that it can be read.
func writeModel(name string, m plan.Model) error {
	round := func(x *float64) { *x = math.Round(*x*1e3) / 1e3 }
	for i := range m.Scales {
		round(&m.Scales[i].Mean)
		round(&m.Scales[i].Deviation)
	}
	for i, rule := range m.Rules {
		round(&m.Rules[i].Bias)
		for j := range rule.Slopes {
			round(&rule.Slopes[j])
		}
	}
	text, err := json.Marshal(m)
	if err != nil {
		return err
	}
	return os.WriteFile(name, []byte(strings.NewReplacer("[{", "[\n{", "},{", "},\n{").Replace(string(text))+"\n"), 0o644)
}
