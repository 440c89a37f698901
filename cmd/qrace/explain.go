package main

import (
	"cmp"
	"fmt"
	"io"
	"text/tabwriter"
	"time"

	"github.com/dustin/go-humanize"

	"github.com/qrace/qrace/internal/option"
	"github.com/qrace/qrace/portfolio"
)

// explain writes the features, the plan with its reasons, and what each racer did.
func explain(out io.Writer, result portfolio.Result, options portfolio.Options) error {
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	explainFeatures(table, result.Measurements)
	fmt.Fprintf(table, "\nplan: %s\n", planSource(result, options))
	fmt.Fprintln(table, "racer\tform\tshare\toutcome\ttime\tmemory\twhy")
	for _, r := range result.Racers {
		name := r.Engine
		if len(r.Settings) > 0 {
			name += " " + option.Settings(r.Settings).String()
		}
		if r.Seed != 0 {
			name += fmt.Sprint(" seed+", r.Seed)
		}
		fmt.Fprintf(table, "%s\t%s\t%.3f\t%s\t%v\t%s\t%s\n", name, r.Form, r.Share, r.Outcome,
			r.Time.Round(100*time.Microsecond), humanize.IBytes(uint64(r.Memory)), cmp.Or(r.Why, "starts before the form is measured"))
	}
	if result.Engine != "" {
		fmt.Fprintf(table, "\nwinner: %s, on the form %q\n", result.Engine, result.Form)
	}
	return table.Flush()
}

// explainFeatures writes a row for each feature, and a column for each form.
func explainFeatures(table io.Writer, forms []portfolio.Measurement) {
	rows := []string{"features"}
	for i, form := range forms {
		rows[0] += "\t" + string(form.Form)
		for row, feature := range append(listFeatures(form.Features), namedValue{"gate_ratio", fmt.Sprintf("%.6g", form.GateRatio)}) {
			if i == 0 {
				rows = append(rows, feature.name)
			}
			rows[row+1] += "\t" + feature.value
		}
	}
	for _, row := range rows {
		fmt.Fprintln(table, row)
	}
}

func planSource(result portfolio.Result, options portfolio.Options) string {
	const learned = "the default, which weighs each racer by the features of its form"
	switch {
	case len(options.Engines) > 0:
		return "the engines named, with equal shares"
	case result.Profile != "":
		return "the profile " + result.Profile
	case options.Profiles != nil:
		return "no profile is near this formula, so " + learned
	default:
		return learned
	}
}
