// Package report compares the runs in journals, as text, CSV or a web page.
package report

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"time"

	"github.com/qrace/qrace/bench/journal"
	"github.com/qrace/qrace/qbf"
)

// Options adjust a report.
type Options struct {
	// Limit is the time limit under which all runs are judged: a later verdict counts as none.
	// The default is the greatest limit in the journals.
	Limit time.Duration
	// Scatter names the two runs of the scatter plot. The default is the two best.
	Scatter []string
	// Warn, if set, hears of damaged lines.
	Warn func(error)
}

// Report is the current rows of some journals, by instance and run. A run is a solver's name, with
// the journal's beside it if several journals have that solver on the same instance.
type Report struct {
	runs      []string
	instances []*instance
	limit     float64
	scatter   []string
}

// instance has a row, or nil, for each run.
type instance struct {
	path, family string
	rows         map[string]*journal.Row
}

// identity finds an instance again in a journal from another machine or folder.
type identity struct {
	family, file, hash string
	// repeat tells apart files that differ only further up their paths.
	repeat int
}

// part is one solver's rows in one journal.
type part struct {
	journal, solver string
	rows            map[identity]*journal.Row
}

// Load reads journals, with the shards of Slurm tasks that still run.
func Load(paths []string, options Options) (*Report, error) {
	var parts []part
	for i, path := range paths {
		if slices.Contains(paths[:i], path) {
			continue
		}
		rows, err := journal.Current(path, options.Warn)
		if err != nil {
			return nil, err
		}
		parts = append(parts, split(path, rows)...)
	}
	r := gather(parts)
	if len(r.instances) == 0 {
		return nil, errors.New("the journals have no rows")
	}
	if options.Limit > 0 {
		r.limit = options.Limit.Seconds()
	}
	return r, r.rank(options.Scatter)
}

func split(path string, rows []journal.Row) (parts []part) {
	slices.SortStableFunc(rows, func(a, b journal.Row) int {
		return cmp.Or(cmp.Compare(a.Solver, b.Solver), cmp.Compare(a.Instance, b.Instance))
	})
	var repeats map[identity]int
	for i, row := range rows {
		if i == 0 || row.Solver != rows[i-1].Solver {
			parts, repeats = append(parts, part{path, row.Solver, map[identity]*journal.Row{}}), map[identity]int{}
		}
		kind := identity{family: row.Family, file: filepath.Base(row.Instance), hash: row.Hash}
		id := kind
		id.repeat = repeats[kind]
		repeats[kind]++
		parts[len(parts)-1].rows[id] = &rows[i]
	}
	return parts
}

func gather(parts []part) *Report {
	r, byIdentity := new(Report), map[identity]*instance{}
	for _, p := range parts {
		run := p.solver
		if solverRepeats(parts, p.solver) {
			run = fmt.Sprintf("%s (%s)", p.solver, p.journal)
		}
		if !slices.Contains(r.runs, run) {
			r.runs = append(r.runs, run)
		}
		for id, row := range p.rows {
			if byIdentity[id] == nil {
				byIdentity[id] = &instance{row.Instance, row.Family, map[string]*journal.Row{}}
			}
			byIdentity[id].rows[run] = row
			// Without a limit, the longest run stands in for one.
			r.limit = max(r.limit, cmp.Or(row.Limits.Seconds, row.Seconds))
		}
	}
	r.instances = slices.SortedFunc(maps.Values(byIdentity), func(a, b *instance) int { return cmp.Compare(a.path, b.path) })
	return r
}

// solverRepeats reports whether two journals have the solver on the same instance.
func solverRepeats(parts []part, solver string) bool {
	seen := map[identity]bool{}
	for _, p := range parts {
		if p.solver != solver {
			continue
		}
		for id := range p.rows {
			if seen[id] {
				return true
			}
			seen[id] = true
		}
	}
	return false
}

// rank puts the best run first, and settles which two the scatter plot shows.
func (r *Report) rank(scatter []string) error {
	scores := map[string]score{}
	for _, run := range r.runs {
		scores[run] = r.score(run, r.instances)
	}
	slices.SortStableFunc(r.runs, func(a, b string) int {
		return cmp.Or(scores[b].solved()-scores[a].solved(), cmp.Compare(scores[a].par2(), scores[b].par2()))
	})
	if r.scatter = scatter; len(scatter) == 0 {
		r.scatter = r.runs[:min(2, len(r.runs))]
	} else if len(scatter) != 2 || !slices.Contains(r.runs, scatter[0]) || !slices.Contains(r.runs, scatter[1]) {
		return fmt.Errorf("a scatter plot takes two of these runs: %q", r.runs)
	}
	return nil
}

// Disagreements counts the instances with opposite verdicts, between runs or between the racers of one.
func (r *Report) Disagreements() (count int) {
	for _, x := range r.instances {
		if x.disputed() {
			count++
		}
	}
	return count
}

func (x *instance) disputed() bool {
	said := map[qbf.Verdict]bool{}
	for _, row := range x.rows {
		if said[row.Verdict] = true; row.Failure == journal.Disagreement {
			return true
		}
	}
	return said[qbf.True] && said[qbf.False]
}
