package report

import (
	"slices"

	"github.com/qrace/qrace/bench/journal"
	"github.com/qrace/qrace/internal/bench/ledger"
	"github.com/qrace/qrace/qbf"
)

// virtualBest names the run that takes each instance's quickest verdict. No solver's name is empty.
const virtualBest = ""

// score sums up one run on some instances.
type score struct {
	rows, unique int
	verdicts     map[qbf.Verdict]int
	failures     map[journal.Failure]int
	// times are those of the verdicts, in order, and penalised the sum that PAR-2 is the mean of.
	times     []float64
	penalised float64
}

func (s score) solved() int   { return len(s.times) }
func (s score) par2() float64 { return s.penalised / float64(max(s.rows, 1)) }

// time returns a row's seconds on the report's clock.
func (r *Report) time(row *journal.Row) float64 {
	if r.options.ProcessorTime {
		return row.CPUSeconds
	}
	return row.Seconds
}

// limitOf returns the limit that has held for a row, on the report's clock, or 0.
func (r *Report) limitOf(row *journal.Row) float64 {
	if r.options.ProcessorTime {
		return ledger.ProcessorLimit(row.Limits)
	}
	// A run that had to wait has come to its limit on processor time later.
	if limits := row.Limits; limits.CPUSeconds > 0 && row.Verdict != qbf.Unknown {
		limits.CPUSeconds = max(limits.CPUSeconds, row.Seconds)
		return ledger.WallLimit(limits)
	}
	return ledger.WallLimit(row.Limits)
}

// solves reports whether a row has a verdict in time. One that came within its own limit counts, though
// starting and ending the process may have taken it just past; but not if several cores did that under a limit on wall time.
func (r *Report) solves(row *journal.Row) bool {
	if row == nil || row.Verdict == qbf.Unknown {
		return false
	}
	isWithin := func(own float64) bool { return 0 < own && own <= r.limit }
	return r.time(row) <= r.limit || isWithin(row.Limits.Seconds) && r.time(row) <= row.Seconds || r.options.ProcessorTime && isWithin(row.Limits.CPUSeconds)
}

// row returns a run's row for an instance, or nil.
func (r *Report) row(run string, x *instance) (best *journal.Row) {
	if run != virtualBest {
		return x.rows[run]
	}
	for _, run := range r.runs {
		if row := x.rows[run]; best == nil || r.solves(row) && (!r.solves(best) || r.time(row) < r.time(best)) {
			best = row
		}
	}
	return best
}

// isUnique reports whether no other run solves the instance.
func (r *Report) isUnique(run string, x *instance) bool {
	return !slices.ContainsFunc(r.runs, func(other string) bool { return other != run && r.solves(x.rows[other]) })
}

func (r *Report) score(run string, instances []*instance) score {
	s := score{verdicts: map[qbf.Verdict]int{}, failures: map[journal.Failure]int{}}
	for _, x := range instances {
		row := r.row(run, x)
		if row == nil {
			continue
		}
		s.rows++
		switch {
		case r.solves(row):
			s.verdicts[row.Verdict]++
			s.times, s.penalised = append(s.times, r.time(row)), s.penalised+r.time(row)
			if r.isUnique(run, x) {
				s.unique++
			}
			continue
		case row.Verdict != qbf.Unknown:
			s.failures[journal.Timeout]++
		default:
			s.failures[row.Failure]++
		}
		s.penalised += 2 * r.limit
	}
	slices.Sort(s.times)
	return s
}

// compared returns the runs, and the virtual best if there are several.
func (r *Report) compared() []string {
	if len(r.runs) < 2 {
		return r.runs
	}
	return append(slices.Clone(r.runs), virtualBest)
}

// wins groups the instances that a run solves by the engine that won its race.
func (r *Report) wins(run string) map[string][]*instance {
	byEngine := map[string][]*instance{}
	for _, x := range r.instances {
		if row := x.rows[run]; r.solves(row) && row.Engine != "" {
			byEngine[row.Engine] = append(byEngine[row.Engine], x)
		}
	}
	return byEngine
}
