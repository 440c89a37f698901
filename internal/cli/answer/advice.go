package answer

import (
	"errors"
	"slices"

	"github.com/qrace/qrace/internal/base/machine"
	"github.com/qrace/qrace/internal/cli/limits"
	"github.com/qrace/qrace/portfolio"
	"github.com/qrace/qrace/qbf"
)

// Advice names a next step for an unknown verdict, in lines for standard error. It is empty if there is none, as after a signal.
func (a Answer) Advice(options portfolio.Options) string {
	isOutOfTime := errors.Is(a.Reason, limits.ErrTimeLimit) || errors.Is(a.Reason, machine.ErrProcessorTime)
	ended := func(outcome portfolio.Outcome) bool {
		return slices.ContainsFunc(a.Racers, func(r portfolio.Report) bool { return r.Outcome == outcome })
	}
	isNarrowed := len(options.Engines) > 0
	switch {
	case errors.Is(a.Reason, qbf.ErrMemory):
		return "next: allow more memory with --memory, or use a larger machine\n"
	case errors.Is(a.Reason, portfolio.ErrTicks):
		return "next: allow more work with --ticks\n"
	case isOutOfTime && a.Formula == nil:
		return "next: allow more time, since it ran out while the formula was being read\n"
	case isOutOfTime && ended(portfolio.OutOfMemory):
		return "next: allow more time, and more --memory, since some racers ran out of it\n"
	case isNarrowed && (isOutOfTime || ended(portfolio.GaveUp)):
		return "next: leave out --engine, so that the other engines race too\n"
	case isOutOfTime && options.Split != nil:
		return "next: run the same command again, and it goes on from the parts that are decided\n"
	case isOutOfTime:
		return "next: allow more time. \"qrace split\" spreads one formula over many cores, and can resume.\n" +
			"      For many formulas of one family, \"qrace tune\" finds the racers that suit them.\n"
	}
	return ""
}
