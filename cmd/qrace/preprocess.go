package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/qrace/qrace/internal/preprocess"
	"github.com/qrace/qrace/portfolio"
)

func preprocessCommand() *cobra.Command {
	var l limits
	var options portfolio.Options
	var list bool
	command := &cobra.Command{
		Use:   "preprocess [FILE|-]",
		Short: "Write a simpler formula with the same verdict",
		Long: `Write a simpler QDIMACS formula with the same verdict, and exit 0. A formula that is decided
has no clause, or only the empty one. At a limit or a signal, the formula so far is written.`,
		Example: "  qrace preprocess formula.qdimacs --set preprocess.setting=light | depqbf",
		Args:    cobra.MaximumNArgs(1),
		RunE: func(_ *cobra.Command, args []string) error {
			if list {
				table := newTable()
				listOptions(table, "preprocess", preprocess.Options())
				return table.Flush()
			}
			return writePreprocessed(&l, options, inputPath(args))
		},
	}
	l.addFlags(command)
	command.Flags().Var((*settings)(&options.Settings), "set", "set an option of the preprocessor; may be repeated")
	command.Flags().BoolVar(&list, "options", false, "list the options")
	return command
}

func writePreprocessed(l *limits, options portfolio.Options, path string) error {
	if err := options.Validate(); err != nil {
		return err
	}
	ctx, cancel := l.begin()
	defer cancel()
	f, err := l.read(ctx, path)
	if err != nil {
		return err
	}
	options.Memory, options.Log = int64(l.memory), l.logger()
	simpler, err := portfolio.Preprocess(ctx, f, options)
	if err != nil {
		return fmt.Errorf("preprocessing: %w", err)
	}
	return writeCNF(simpler)
}
