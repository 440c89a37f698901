package main

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"slices"
	"text/tabwriter"

	"github.com/qrace/qrace/internal/race/plan"
)

// score is how a way of solving does over the instances.
type score struct {
	solved int
	par2   float64
}

func scoreOf(instances []*instance, limit float64, seconds func(*instance) float64) (s score) {
	for _, x := range instances {
		t := seconds(x)
		if t <= limit {
			s.solved++
		} else {
			t = 2 * limit
		}
		s.par2 += t / float64(len(instances))
	}
	return s
}

// heldOutModels returns for each kin a model that was fitted without it.
func heldOutModels(racers []plan.Racer, instances []*instance) map[string]plan.Model {
	const folds = 10
	sizes := map[string]int{}
	for _, x := range instances {
		sizes[x.kin()]++
	}
	// Dealt out by size, the folds are about equal.
	kins := slices.SortedFunc(maps.Keys(sizes), func(a, b string) int { return cmp.Or(sizes[b]-sizes[a], cmp.Compare(a, b)) })
	models := map[string]plan.Model{}
	for fold := range folds {
		model := fit(racers, slices.DeleteFunc(slices.Clone(instances), func(x *instance) bool {
			return slices.Index(kins, x.kin())%folds == fold
		}))
		for i := fold; i < len(kins); i += folds {
			models[kins[i]] = model
		}
	}
	return models
}

// crossValidate prints how the plan does on families that it has not seen, beside its rivals.
func crossValidate(out io.Writer, racers []plan.Racer, instances []*instance, limit float64) error {
	models := heldOutModels(racers, instances)
	alone := func(r plan.Racer) score {
		return scoreOf(instances, limit, func(x *instance) float64 { return x.alone(r) })
	}
	champion := slices.MinFunc(racers, func(a, b plan.Racer) int { return cmp.Compare(alone(a).par2, alone(b).par2) })
	single, virtual := alone(champion), scoreOf(instances, limit, (*instance).best)

	fmt.Fprintf(out, "%d instances of %d families, %d racers, limit %g s\n", len(instances), len(models), len(racers), limit)
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	row := func(name string, s score) {
		fmt.Fprintf(table, "%s\t%d\t%.4f\t%.0f%%\n", name, s.solved, s.par2, 100*(single.par2-s.par2)/(single.par2-virtual.par2))
	}
	fmt.Fprintln(table, "\tsolved\tPAR-2\tgap closed")
	row("best single racer, "+champion.String(), single)
	row("virtual best", virtual)
	for _, cores := range []int{1, 2} {
		for _, rival := range []struct {
			name   string
			policy func(plan.Model) policy
		}{{"equal shares", equalShares}, {"hand-set rules", handSet}, {"learned plan", func(m plan.Model) policy { return m.Entries }}} {
			row(fmt.Sprintf("%s, --jobs %d", rival.name, cores), scoreOf(instances, limit, func(x *instance) float64 {
				return x.simulate(rival.policy(models[x.kin()]), cores, limit)
			}))
		}
	}
	return table.Flush()
}
