package engines

import "github.com/qrace/qrace/internal/base/option"

// Option is a row of [Engine.Options]. A task's value for it is Options.Bool, Options.Int or Options.Choice of its name.
type Option = option.Option

// BoolOption describes a switch.
func BoolOption(name string, byDefault bool, help string) Option {
	return option.Bool(name, byDefault, help)
}

// IntOption describes a number from least to greatest.
func IntOption(name string, byDefault, least, greatest int, help string) Option {
	return option.Int(name, byDefault, least, greatest, help)
}

// ChoiceOption describes one of several words, of which there must be one. The first is the default.
func ChoiceOption(name string, choices []string, help string) Option {
	return option.Choice(name, choices, help)
}
