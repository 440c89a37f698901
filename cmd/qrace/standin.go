package main

import (
	"fmt"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"
)

const dialectFlag = "--dialect"

// commandFor returns the command that a command line asks for. A program that has
// a dialect's name has no sub-commands, since that solver would take their names for files.
func commandFor(program string, args []string) (*cobra.Command, error) {
	root := rootCommand()
	d := dialectOf(program)
	others := []string{cobra.ShellCompRequestCmd, cobra.ShellCompNoDescRequestCmd}
	for _, command := range root.Commands() {
		others = append(others, command.Name())
	}
	if d == nil && len(args) > 0 && args[0] != "solve" && slices.Contains(others, args[0]) {
		return root, nil
	}
	name, given := flagValue(args, dialectFlag)
	switch {
	case !given && d == nil:
		return root, nil
	case !given:
		return d.command(args)
	case d == nil && args[0] == "solve":
		args = args[1:]
	}
	if d = dialectNamed(name); d == nil {
		return nil, fmt.Errorf("no dialect %q; there are: %s", name, dialectNames())
	}
	return d.command(args)
}

// flagValue finds a flag's last value, before the flags that it brings with it are known.
func flagValue(args []string, flag string) (value string, given bool) {
	for i, arg := range args {
		switch name, attached, hasValue := strings.Cut(arg, "="); {
		case arg == "--":
			return value, given
		case name == flag && hasValue:
			value, given = attached, true
		case name == flag && i+1 < len(args):
			value, given = args[i+1], true
		}
	}
	return value, given
}

func dialectOf(program string) *dialect {
	return dialectNamed(strings.TrimSuffix(strings.ToLower(filepath.Base(program)), ".exe"))
}

func dialectNamed(name string) *dialect {
	for _, d := range dialects() {
		if d.name == name {
			return &d
		}
	}
	return nil
}

func dialectNames() string {
	var names []string
	for _, d := range dialects() {
		names = append(names, d.name)
	}
	return strings.Join(names, ", ")
}

// command returns solve, standing in for the dialect's solver.
func (d *dialect) command(args []string) (*cobra.Command, error) {
	own, ignored, err := d.translate(args)
	if err != nil {
		return nil, err
	}
	s := &solving{dialect: d}
	command := asProgram(s.command(), d.name)
	command.Long = fmt.Sprintf("qrace, standing in for %[1]s. It answers as %[1]s does, and ignores its tuning flags.", d.name)
	command.Example = ""
	command.CompletionOptions.DisableDefaultCmd = true
	command.SetArgs(own)
	if d.release != "" {
		command.SetVersionTemplate(d.release + "\nqrace {{.Version}}, standing in for it\n")
		command.SetOut(os.Stderr)
	} else {
		command.SetVersionTemplate(d.name + " {{.Version}}\nqrace, standing in for it\n")
	}
	command.RunE = func(_ *cobra.Command, args []string) error {
		if s.json || s.enumeration.wanted() {
			return fmt.Errorf("the %s dialect has no form for --json, --enumerate, --max-solutions or --count", d.name)
		}
		log := s.logger()
		for _, flag := range ignored {
			log.Info().Str("flag", flag).Msg("ignored: it tunes " + d.name)
		}
		return s.run(d.fileFirst(args))
	}
	return command, nil
}

// translate parts a command line into qrace's own arguments and the solver's tuning flags.
func (d *dialect) translate(args []string) (own, ignored []string, err error) {
	own = []string{} // for nil, cobra would read the process's arguments
	for i := 0; i < len(args); i++ {
		name, _, attached := strings.Cut(args[i], "=")
		hasNext := !attached && i+1 < len(args)
		switch {
		case args[i] == "--":
			return append(own, args[i:]...), ignored, nil
		case d.aliases[name] != "":
			own = append(own, d.aliases[name]+args[i][len(name):])
		case matches(d.refused, name):
			return nil, nil, fmt.Errorf("%s: qrace stands in for %s, but cannot give that output", name, d.name)
		case hasNext && (matches(d.valued, name) || matches(d.toggles, name) && matches(toggleValues, args[i+1])):
			ignored = append(ignored, name+"="+args[i+1])
			i++
		case matches(d.valued, name) && !attached:
			return nil, nil, fmt.Errorf("flag needs an argument: %s", name)
		case matches(d.switches, name) || matches(d.valued, name) || matches(d.toggles, name):
			ignored = append(ignored, args[i])
		default:
			own = append(own, args[i])
		}
	}
	return own, ignored, nil
}

func matches(patterns, word string) bool {
	return slices.ContainsFunc(strings.Fields(patterns), func(pattern string) bool {
		matched, _ := path.Match(pattern, word)
		return matched
	})
}

// fileFirst puts the arguments in solve's order.
func (d *dialect) fileFirst(args []string) []string {
	if !d.leadingSeconds || len(args) == 0 || args[0] == "" || strings.Trim(args[0], "0123456789") != "" {
		return args
	}
	return []string{inputPath(args[1:]), args[0]}
}
