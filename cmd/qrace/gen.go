package main

import (
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/qrace/qrace/bench/gen"
)

func genCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "gen FAMILY",
		Short: "Write a generated formula",
		Long: `Write a generated formula in QDIMACS. The same flags give the same formula on every machine, and a
comment in its first line repeats them. "qrace gen FAMILY --help" lists a family's flags.`,
		Example: "  qrace gen model-a --clauses 360 --seed 7 | qrace",
		// Only a name that is no family's arrives here, and it is the mistake to report, not its flags.
		FParseErrWhitelist: cobra.FParseErrWhitelist{UnknownFlags: true},
		RunE: func(command *cobra.Command, args []string) error {
			if len(args) == 0 {
				return fmt.Errorf("name a family; see %s --help", command.CommandPath())
			}
			_, err := gen.Generate(args[0], 0, nil)
			return err
		},
	}
	seed := command.PersistentFlags().Uint64("seed", 0, "picks one formula of a random family")
	for _, family := range gen.Families() {
		command.AddCommand(familyCommand(family, seed))
	}
	return command
}

func familyCommand(family gen.Family, seed *uint64) *cobra.Command {
	command := &cobra.Command{
		Use:   family.Name,
		Short: family.Summary,
		Args:  cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			settings, recipe := map[string]string{}, "qrace gen "+family.Name
			for _, o := range family.Options {
				settings[o.Name] = command.Flag(o.Name).Value.String()
				recipe += fmt.Sprintf(" --%s %s", o.Name, settings[o.Name])
			}
			f, err := gen.Generate(family.Name, *seed, settings)
			if err != nil {
				return err
			}
			if _, err := fmt.Printf("c %s --seed %d\n", recipe, *seed); err != nil {
				return err
			}
			return f.WriteQDIMACS(os.Stdout)
		},
	}
	command.Flags().SortFlags = false
	for _, o := range family.Options {
		// The help shows what stands in back quotes as the flag's argument.
		command.Flags().String(o.Name, o.Default, fmt.Sprintf("%s (`%s` %s)", o.Help, o.Kind, o.Allowed()))
	}
	return command
}
