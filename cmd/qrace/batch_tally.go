package main

import (
	"cmp"
	"fmt"
	"maps"
	"os"
	"slices"

	"github.com/qrace/qrace/bench/batch"
	"github.com/qrace/qrace/bench/journal"
	"github.com/qrace/qrace/internal/display"
	"github.com/qrace/qrace/qbf"
)

// tally counts a batch's rows, old and new, and checks their verdicts against each other and the expected ones.
type tally struct {
	jobs     []batch.Job
	expected *expectations
	progress *batchDisplay

	// outcomes counts verdicts and failures by solver.
	outcomes map[string]map[string]int
	// said has the solvers' verdicts by the content's hash.
	said map[string][]claim

	rows, held, heldLower, checked, disagreements int
}

// claim is a verdict, and who gave it.
type claim struct {
	verdict qbf.Verdict
	source  string
}

func newTally(jobs []batch.Job, expected *expectations, progress *batchDisplay) *tally {
	return &tally{jobs: jobs, expected: expected, progress: progress, outcomes: map[string]map[string]int{}, said: map[string][]claim{}}
}

// recall takes in the verdicts of those of a journal's solvers that have no job now.
func (t *tally) recall(path string, solvers []string) error {
	solvers = slices.DeleteFunc(solvers, func(name string) bool {
		return slices.ContainsFunc(t.jobs, func(job batch.Job) bool { return job.Solver.Name == name })
	})
	if len(solvers) == 0 {
		return nil
	}
	rows, err := journal.Current(path, nil)
	for _, row := range rows {
		if row.Verdict != qbf.Unknown && slices.Contains(solvers, row.Solver) {
			t.note(row)
		}
	}
	return err
}

// note keeps one claim for each verdict on a content.
func (t *tally) note(row journal.Row) {
	if !slices.ContainsFunc(t.said[row.Hash], func(c claim) bool { return c.verdict == row.Verdict }) {
		t.said[row.Hash] = append(t.said[row.Hash], claim{row.Verdict, row.Solver})
	}
}

func (t *tally) add(result batch.Result) error {
	row, job := result.Row, t.jobs[result.Job]
	t.progress.show(result)
	t.rows++
	if t.outcomes[row.Solver] == nil {
		t.outcomes[row.Solver] = map[string]int{}
	}
	t.outcomes[row.Solver][cmp.Or(string(row.Failure), row.Verdict.String())]++
	if result.Held {
		t.held++
		if row.Failure == journal.Timeout && (job.Limits.Seconds == 0 || job.Limits.Seconds > row.Limits.Seconds) ||
			row.Failure == journal.Memory && job.Limits.Memory > row.Limits.Memory {
			t.heldLower++
		}
	}
	if objection := t.check(job.Instance, row); objection != "" {
		t.disagreements++
		fmt.Fprintf(t.progress.out, "DISAGREEMENT on %s: %s\n", display.Printable(job.Instance), display.Printable(objection))
	}
	return nil
}

// check returns what speaks against a row, if anything.
func (t *tally) check(path string, row journal.Row) string {
	if row.Failure == journal.Disagreement {
		return row.Detail
	}
	if row.Verdict == qbf.Unknown {
		return ""
	}
	claims := t.expected.of(path, row.Hash)
	if len(claims) > 0 {
		t.checked++
	}
	t.note(row)
	for _, other := range append(claims, t.said[row.Hash]...) {
		if other.verdict != row.Verdict {
			return fmt.Sprintf("%s says %v, but %s says %v", row.Solver, row.Verdict, other.source, other.verdict)
		}
	}
	return ""
}

func (t *tally) print(retrying bool) {
	for _, solver := range slices.Sorted(maps.Keys(t.outcomes)) {
		counts := t.outcomes[solver]
		fmt.Printf("%s: %d true, %d false", solver, counts["true"], counts["false"])
		for _, outcome := range slices.Sorted(maps.Keys(counts)) {
			if outcome != "true" && outcome != "false" {
				fmt.Printf(", %d %s", counts[outcome], outcome)
			}
		}
		fmt.Println()
	}
	if t.held > 0 {
		fmt.Fprintf(os.Stderr, "%d of %d rows were in the journal already\n", t.held, t.rows)
	}
	if t.heldLower > 0 && !retrying {
		fmt.Fprintf(os.Stderr, "%d of them reached a lower limit than today's; --retry runs them again\n", t.heldLower)
	}
	if t.expected != nil && t.rows > 0 {
		fmt.Fprintf(os.Stderr, "%d verdicts were checked against --expect\n", t.checked)
	}
}
