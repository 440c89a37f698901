// Command qrace decides quantified Boolean formulas.
package main

import (
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"
)

// exitCode is a command's result. It travels as an error, which is all that cobra passes on.
type exitCode int

const (
	exitUnknown   exitCode = 0
	exitError     exitCode = 1
	exitInvalid   exitCode = 2
	exitUndecided exitCode = 3
	exitTrue      exitCode = 10
	exitFalse     exitCode = 20
)

func (c exitCode) Error() string { return fmt.Sprint("exit ", int(c)) }

func main() {
	code := exitCode(0)
	command, err := commandFor(os.Args[0], os.Args[1:])
	if err == nil {
		err = command.Execute()
	}
	if err != nil && !errors.As(err, &code) {
		fmt.Fprintln(os.Stderr, err)
		code = exitError
	}
	os.Exit(int(code))
}

func rootCommand() *cobra.Command {
	root := asProgram(solveCommand(), "qrace")
	root.AddCommand(solveCommand(), featuresCommand(), enginesCommand(), preprocessCommand(), checkCommand(), convertCommand(), genCommand())
	root.AddCommand(batchCommand(), batchChildCommand(), reportCommand(), tuneCommand())
	root.ValidArgsFunction = cobra.FixedCompletions(nil, cobra.ShellCompDirectiveDefault) // files
	addCompletions(root)
	return root
}

// asProgram makes a solve command the top one.
func asProgram(solve *cobra.Command, name string) *cobra.Command {
	solve.Use, solve.Version = name+" [FILE|-] [SECONDS]", version()
	solve.SilenceErrors, solve.SilenceUsage = true, true
	solve.SetFlagErrorFunc(func(command *cobra.Command, err error) error {
		return fmt.Errorf("%w; see %s --help", err, command.CommandPath())
	})
	return solve
}
