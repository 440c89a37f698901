package main

import (
	"fmt"
	"os"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/qrace/qrace/internal/base/option"
	"github.com/qrace/qrace/portfolio"
)

func enginesCommand() *cobra.Command {
	var asJSON, withCounters bool
	command := &cobra.Command{
		Use:     "engines",
		Short:   "List the engines and their options",
		Example: "  qrace engines | grep qcdcl",
		Args:    cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error {
			if asJSON {
				return printJSON(portfolio.Engines())
			}
			table := newTable()
			for i, engine := range portfolio.Engines() {
				if i > 0 {
					fmt.Fprintln(table)
				}
				fmt.Fprintf(table, "%s: %s\n", engine.Name, engine.Summary)
				if !withCounters {
					listOptions(table, engine.Name, engine.Options)
					continue
				}
				for _, counter := range engine.Counters {
					fmt.Fprintf(table, "  %s\t%s\n", counter.Name, counter.Help)
				}
			}
			return table.Flush()
		},
	}
	command.Flags().BoolVar(&asJSON, "json", false, "print a JSON array")
	command.Flags().BoolVar(&withCounters, "counters", false, "list what each engine counts, in place of its options")
	return command
}

func newTable() *tabwriter.Writer { return tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0) }

func listOptions(table *tabwriter.Writer, owner string, options option.Table) {
	for _, o := range options {
		fmt.Fprintf(table, "  %s.%s=%s\t%s\t%s\n", owner, o.Name, o.Default, o.Allowed(), o.Help)
	}
}
