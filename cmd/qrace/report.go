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
)

const standardOutput = "-"

type reporting struct {
	html, csv string
	limit     timeLimit
	scatter   []string
}

func reportCommand() *cobra.Command {
	var r reporting
	command := &cobra.Command{
		Use:   "report JOURNAL...",
		Short: "Summarise and compare the runs in journals",
		Long: `Print solved counts, PAR-2, the virtual best and unique solves, by solver, family and engine.
Exits 0, or 1 on an error, or 4 if verdicts disagree.`,
		Example: `  qrace report results.jsonl
  qrace report before.jsonl after.jsonl --html report.html --csv runs.csv`,
		Args: cobra.MinimumNArgs(1),
		RunE: func(_ *cobra.Command, journals []string) error { return r.run(journals) },
	}
	flags := command.Flags()
	flags.StringVar(&r.html, "html", "", "write a page with plots and tables to this `FILE`, or - for standard output")
	flags.StringVar(&r.csv, "csv", "", "write a row for each instance and solver to this `FILE`, or - for standard output")
	flags.Var(&r.limit, "timeout", "judge every run under this time limit (default the greatest in the journals)")
	flags.StringSliceVar(&r.scatter, "scatter", nil, "the two solvers of the scatter plot, as `A,B` (default the two best)")
	return command
}

func (r *reporting) run(journals []string) error {
	loaded, err := report.Load(journals, report.Options{Limit: time.Duration(r.limit), Scatter: r.scatter, Warn: printWarning})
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
