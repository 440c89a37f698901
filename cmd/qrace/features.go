package main

import (
	"encoding/json"
	"fmt"
	"os"
	"time"

	"github.com/spf13/cobra"

	"github.com/qrace/qrace/features"
	"github.com/qrace/qrace/internal/cli/answer"
	"github.com/qrace/qrace/internal/cli/limits"
)

const (
	defaultFeatureBudget = 400 * time.Millisecond
	featureBudgetDivisor = 25
)

func featuresCommand() *cobra.Command {
	var l limits.Limits
	var asJSON bool
	command := &cobra.Command{
		Use:   "features [FILE|-]",
		Short: "Print the numbers that describe a formula",
		Long: `Print the numbers that describe a formula. Measuring takes at most 0.4 s, or 4% of --timeout
if that is given. More time gives tighter bounds on the widths.`,
		Example: "  qrace features formula.qdimacs --json",
		Args:    cobra.MaximumNArgs(1),
		RunE:    func(_ *cobra.Command, args []string) error { return printFeatures(&l, limits.InputPath(args), asJSON) },
	}
	l.AddFlags(command.Flags())
	command.Flags().BoolVar(&asJSON, "json", false, "print one JSON object")
	return command
}

func printFeatures(l *limits.Limits, path string, asJSON bool) error {
	ctx, cancel := l.Begin()
	defer cancel()
	f, err := l.Read(ctx, path)
	if err != nil {
		return err
	}
	budget := defaultFeatureBudget
	if l.Timeout > 0 {
		budget = time.Duration(l.Timeout) / featureBudgetDivisor
	}
	measured, err := features.Measure(ctx, f, budget)
	if err != nil {
		return err
	}
	if asJSON {
		return printJSON(measured)
	}
	table := newTable()
	for _, feature := range answer.ListFeatures(measured) {
		fmt.Fprintf(table, "%s\t%s\n", feature.Name, feature.Value)
	}
	return table.Flush()
}

func printJSON[T any](value T) error { return json.NewEncoder(os.Stdout).Encode(value) }
