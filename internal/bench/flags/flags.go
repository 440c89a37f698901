// Package flags reads the flags of solve in a run's configuration.
package flags

import (
	"slices"
	"strings"

	"github.com/qrace/qrace/internal/base/machine"
)

// The flags that a batch must understand.
const (
	Certificate = "--certificate"
	CPUTime     = "--cpu-time"
)

// Value returns the last that a flag was given, or else nothing.
func Value(arguments []string, flag string) string {
	for i, argument := range slices.Backward(arguments) {
		if value, found := strings.CutPrefix(argument, flag+"="); found {
			return value
		}
		if argument == flag && i+1 < len(arguments) {
			return arguments[i+1]
		}
	}
	return ""
}

// CPUSeconds returns the limit on processor time, or 0.
func CPUSeconds(arguments []string) float64 {
	text := Value(arguments, CPUTime)
	if text == "" {
		return 0
	}
	limit, _ := machine.ParseLimit(text) // solve refuses a bad one
	return limit.Seconds()
}
