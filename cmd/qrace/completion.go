package main

import (
	"strings"

	"github.com/spf13/cobra"

	"github.com/qrace/qrace/internal/cli/dialect"
	"github.com/qrace/qrace/portfolio"
)

// addCompletions tells the shells the values of flags, in a command and all beneath it.
func addCompletions(command *cobra.Command) {
	for flag, complete := range map[string]cobra.CompletionFunc{
		"engine":  completeEngine,
		"set":     completeSetting,
		"dialect": cobra.FixedCompletions(dialect.Names(), cobra.ShellCompDirectiveNoFileComp),
		"to":      cobra.FixedCompletions([]string{formatQCIR, formatQDIMACS}, cobra.ShellCompDirectiveNoFileComp),
	} {
		if command.Flags().Lookup(flag) != nil {
			_ = command.RegisterFlagCompletionFunc(flag, complete) // it fails only for a missing flag, or a second time
		}
	}
	for _, sub := range command.Commands() {
		addCompletions(sub)
	}
}

func completeEngine(_ *cobra.Command, _ []string, typed string) (words []string, _ cobra.ShellCompDirective) {
	for _, engine := range portfolio.Engines() {
		words = append(words, cobra.CompletionWithDesc(finishedItems(typed)+engine.Name, engine.Summary))
	}
	return words, cobra.ShellCompDirectiveNoFileComp
}

func completeSetting(_ *cobra.Command, _ []string, typed string) (words []string, _ cobra.ShellCompDirective) {
	for _, engine := range portfolio.Engines() {
		for _, o := range engine.Options {
			words = append(words, cobra.CompletionWithDesc(finishedItems(typed)+engine.Name+"."+o.Name+"=", o.Help))
		}
	}
	return words, cobra.ShellCompDirectiveNoFileComp | cobra.ShellCompDirectiveNoSpace
}

// finishedItems returns a list up to its last comma.
func finishedItems(list string) string { return list[:strings.LastIndex(list, ",")+1] }
