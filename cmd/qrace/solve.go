package main

import (
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/qrace/qrace/portfolio"
)

type solving struct {
	racing
	enumeration enumeration
	json        bool
	dialect     *dialect // nil for qrace's own
}

func solveCommand() *cobra.Command { return new(solving).command() }

func (s *solving) command() *cobra.Command {
	command := &cobra.Command{
		Use:   "solve [FILE|-] [SECONDS]",
		Short: "Decide a formula",
		Long: `Decide a quantified Boolean formula in QDIMACS or QCIR, from FILE or standard input.
Prints "s cnf 1 ..." and exits 10 if it is true, "s cnf 0 ..." and 20 if it is false,
and "s cnf -1 ..." and 0 if a limit or a signal comes first. Bad input exits 1.`,
		Example: `  qrace formula.qdimacs
  qrace formula.qdimacs.xz --timeout 90s --memory 4G --witness
  qrace formula.qdimacs --enumerate --max-solutions 10 --count
  qrace --engine qmres --no-preprocess --json < formula.qdimacs`,
		Args: cobra.MaximumNArgs(2),
		RunE: func(_ *cobra.Command, args []string) error { return s.run(args) },
	}
	s.addFlags(command)
	flags := command.Flags()
	flags.BoolVar(&s.options.Witness, "witness", false, "print the winning values of the outermost block")
	flags.BoolVar(&s.options.Witness, "qdo", false, "the same as --witness")
	flags.BoolVar(&s.options.Explain, "explain", false, "tell on standard error of the features, the plan and each racer")
	flags.BoolVar(&s.json, "json", false, "print one JSON object, with each racer's part")
	flags.String("dialect", "", "take the flags and give the output of another solver: "+dialectNames()) // read by commandFor
	s.enumeration.addFlags(command)
	return command
}

func (s *solving) run(args []string) error {
	start := time.Now()
	if err := s.options.Validate(); err != nil {
		return err
	}
	if len(args) == 2 {
		var limit timeLimit
		if err := limit.Set(args[1]); err != nil {
			return fmt.Errorf("time limit %q: %w (qrace takes one file)", args[1], err)
		}
		if s.timeout == 0 || limit != 0 && limit < s.timeout {
			s.timeout = limit
		}
	}
	// A reader that has left, of either stream, must not cost the verdict in the exit code.
	signal.Ignore(syscall.SIGPIPE)
	ctx, cancel := s.begin()
	defer cancel()

	var result answer
	var cut *unfinishedRead
	f, err := s.read(ctx, inputPath(args))
	switch {
	case errors.As(err, &cut):
		result = answer{Result: portfolio.Result{Reason: cut.reason}, header: cut.header}
	case err != nil:
		return err
	default:
		result = answer{formula: f, header: f.Header()}
	}
	if s.enumeration.wanted() {
		return s.enumerate(ctx, result, inputPath(args), start)
	}
	if f != nil {
		if result.Result, err = s.race(ctx, f); err != nil {
			return err
		}
	}
	result.Elapsed = time.Since(start)
	if s.options.Explain && f != nil {
		_ = explain(os.Stderr, result.Result, s.options) // the answer matters more
	}
	return s.print(result)
}
