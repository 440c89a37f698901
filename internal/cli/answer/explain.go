package answer

import (
	"cmp"
	"fmt"
	"io"
	"reflect"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/dustin/go-humanize"

	"github.com/qrace/qrace/features"
	"github.com/qrace/qrace/internal/base/option"
	"github.com/qrace/qrace/portfolio"
)

const terminalWidth = 80

// Explain writes the features, the plan with its reasons, and what each racer did.
func Explain(out io.Writer, result portfolio.Result, options portfolio.Options) error {
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	explainFeatures(table, result.Measurements)
	fmt.Fprintf(table, "\n%s", wrap("plan: "+planSource(result, options), ""))
	const row = "%-12s %-7s %6s  %-10s %10s %9s\n"
	fmt.Fprintf(table, row, "racer", "form", "share", "outcome", "time", "memory")
	for _, r := range result.Racers {
		fmt.Fprintf(table, row, r.Engine, r.Form, fmt.Sprintf("%.3f", r.Share), r.Outcome,
			r.Time.Round(100*time.Microsecond), humanize.IBytes(uint64(r.Memory)))
		settings := option.Settings(r.Settings).String()
		if r.Seed != 0 {
			settings += fmt.Sprint(" seed+", r.Seed)
		}
		for _, note := range []string{settings, cmp.Or(r.Why, "starts before the form is measured"), r.Detail} {
			fmt.Fprint(table, wrap(note, "    "))
		}
	}
	explainMoves(table, result)
	if result.Source.Kind != "" {
		fmt.Fprintf(table, "\nwinner: %s, on the form %q\n", result.Source.Name, result.Form)
	}
	return table.Flush()
}

// wrap breaks a text into lines at blanks and after commas.
func wrap(text, indent string) string {
	var lines strings.Builder
	line := ""
	for word := range strings.FieldsSeq(strings.ReplaceAll(text, ",", ", ")) {
		if line != "" && len(indent)+len(line)+len(word) > terminalWidth {
			fmt.Fprintln(&lines, indent+strings.TrimSpace(line))
			line = ""
		}
		line += word + " "
	}
	if line != "" {
		fmt.Fprintln(&lines, indent+strings.TrimSpace(line))
	}
	return lines.String()
}

// Feature is a feature's name and value, as they are shown.
type Feature struct{ Name, Value string }

// ListFeatures returns the features in their order.
func ListFeatures(measured features.Features) (list []Feature) {
	for field, value := range reflect.ValueOf(measured).Fields() {
		format := "%v"
		if value.CanFloat() {
			format = "%.6g"
		}
		list = append(list, Feature{field.Tag.Get("json"), fmt.Sprintf(format, value)})
	}
	return list
}

// explainFeatures writes a row for each feature, and a column for each form.
func explainFeatures(table io.Writer, forms []portfolio.Measurement) {
	rows := []string{"features"}
	for i, form := range forms {
		rows[0] += "\t" + string(form.Form)
		for row, feature := range append(ListFeatures(form.Features), Feature{"gate_ratio", fmt.Sprintf("%.6g", form.GateRatio)}) {
			if i == 0 {
				rows = append(rows, feature.Name)
			}
			rows[row+1] += "\t" + feature.Value
		}
	}
	for _, row := range rows {
		fmt.Fprintln(table, row)
	}
}

func planSource(result portfolio.Result, options portfolio.Options) string {
	const learned = "the default, which guarantees four generalists their time, and weighs each racer by the features of its form and by its progress"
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
