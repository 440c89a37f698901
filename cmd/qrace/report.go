package main

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"time"

	"github.com/spf13/cobra"

	"github.com/qrace/qrace/bench/journal"
	"github.com/qrace/qrace/bench/report"
	"github.com/qrace/qrace/internal/cli/limits"
)

const standardOutput = "-"

type reporting struct {
	html, csv, export string
	limit             limits.Duration
	options           report.Options
}

func reportCommand() *cobra.Command {
	var r reporting
	command := &cobra.Command{
		Use:   "report JOURNAL...",
		Short: "Summarise and compare the runs in journals",
		Long: `Print solved counts, PAR-2, the virtual best and unique solves, by solver, family and engine.
Exits 0, or 1 on an error, or 4 if verdicts disagree.`,
		Example: `  qrace report results.jsonl
  qrace report before.jsonl after.jsonl --html report.html --csv runs.csv
  qrace report results.jsonl --cpu --family 'k_*' --expect known.tsv --export figures/`,
		Args: cobra.MinimumNArgs(1),
		RunE: func(_ *cobra.Command, journals []string) error { return r.run(journals) },
	}
	flags := command.Flags()
	flags.StringVar(&r.html, "html", "", "write a page with plots and tables to this `FILE`, or - for standard output")
	flags.StringVar(&r.csv, "csv", "", "write a row for each instance and solver to this `FILE`, or - for standard output")
	flags.Var(&r.limit, "timeout", "judge every run under this time limit (default the greatest in the journals)")
	flags.StringSliceVar(&r.options.Scatter, "scatter", nil, "the two solvers of the scatter plot, as `A,B` (default the two best)")
	flags.StringVar(&r.export, "export", "", "write the plots as SVG and PDF, and the tables as LaTeX, into this `FOLDER`")
	flags.BoolVar(&r.options.ProcessorTime, "cpu", false, "judge and show runs by processor time, not wall time")
	flags.StringSliceVar(&r.options.Families, "family", nil, "count only these families, as `NAME,...`; a name may be a pattern such as 'k_*'")
	flags.StringArrayVar(&r.options.Solvers, "solver", nil, "count only the solver of this `NAME`; may be repeated")
	flags.StringArrayVar(&r.options.Expect, "expect", nil, expectUsage)
	return command
}

func (r *reporting) run(journals []string) error {
	r.options.Limit, r.options.Warn = time.Duration(r.limit), printWarning
	loaded, err := report.Load(journals, r.options)
	if err == nil && r.export != "" {
		err = loaded.Export(r.export)
	}
	if err != nil {
		return err
	}
	text := standardOutput
	if r.html == standardOutput || r.csv == standardOutput {
		text = ""
	}
	if err := cmp.Or(writeReport(r.html, loaded.WriteHTML), writeReport(r.csv, loaded.WriteCSV), writeReport(text, loaded.WriteText)); err != nil {
		return err
	}
	if n := loaded.Disagreements(); n > 0 {
		fmt.Fprintf(os.Stderr, "DISAGREEMENT on %d of the instances\n", n)
		return exitDisagreement
	}
	return nil
}

// writeReport writes to a file, unless that is a journal: a slip of the flags must not cost results.
func writeReport(path string, write func(io.Writer) error) error {
	if path == "" {
		return nil
	}
	if path == standardOutput {
		out := bufio.NewWriter(os.Stdout)
		return cmp.Or(write(out), out.Flush())
	}
	if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() {
		if errors.Is(journal.Read(path, nil, func(journal.Row) error { return io.EOF }), io.EOF) {
			return fmt.Errorf("%s is a journal, and is not overwritten", path)
		}
	}
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	out := bufio.NewWriter(file)
	return cmp.Or(write(out), out.Flush(), file.Close())
}
