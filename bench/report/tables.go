package report

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/qrace/qrace/bench/journal"
	"github.com/qrace/qrace/internal/display"
	"github.com/qrace/qrace/qbf"
)

// table is shown alike as text and on the page. Its first Labels columns are words, and the rest numbers.
type table struct {
	Title  string
	Labels int
	Header []string
	Rows   [][]string
}

func label(run string) string { return cmp.Or(display.Printable(run), "virtual best") }

func seconds(s float64) string { return strconv.FormatFloat(s, 'f', 3, 64) }

func numbers(values ...int) (cells []string) {
	for _, n := range values {
		cells = append(cells, strconv.Itoa(n))
	}
	return cells
}

func (s score) cells(run string) []string {
	unique := strconv.Itoa(s.unique)
	if run == virtualBest {
		unique = "-"
	}
	return append(numbers(s.rows, s.solved()), unique, seconds(s.par2()))
}

func (r *Report) tables() []table {
	all := []table{r.disagreementTable(), r.solverTable(), r.familyTable(), r.engineTable()}
	return slices.DeleteFunc(all, func(t table) bool { return len(t.Rows) == 0 })
}

func (r *Report) disagreementTable() table {
	t := table{Title: "DISAGREEMENTS", Labels: 3, Header: []string{"instance", "solver", "says"}}
	for _, x := range r.instances {
		for _, run := range r.runs {
			if row := x.rows[run]; row != nil && x.disputed() {
				t.Rows = append(t.Rows, []string{display.Printable(x.path), label(run), cmp.Or(display.Printable(row.Detail), row.Verdict.String())})
			}
		}
	}
	return t
}

func (r *Report) solverTable() table {
	t := table{Title: "By solver", Labels: 1}
	t.Header = []string{"solver", "instances", "solved", "unique", "PAR-2", "true", "false", "timeout", "memory", "other"}
	for _, run := range r.compared() {
		s := r.score(run, r.instances)
		late, large := s.failures[journal.Timeout], s.failures[journal.Memory]
		outcomes := numbers(s.verdicts[qbf.True], s.verdicts[qbf.False], late, large, s.rows-s.solved()-late-large)
		t.Rows = append(t.Rows, slices.Concat([]string{label(run)}, s.cells(run), outcomes))
	}
	return t
}

func (r *Report) familyTable() table {
	t := table{Title: "By family", Labels: 2, Header: []string{"family", "solver", "instances", "solved", "unique", "PAR-2"}}
	families := map[string][]*instance{}
	for _, x := range r.instances {
		families[x.family] = append(families[x.family], x)
	}
	for _, family := range slices.Sorted(maps.Keys(families)) {
		for _, run := range r.compared() {
			if s := r.score(run, families[family]); s.rows > 0 {
				t.Rows = append(t.Rows, append([]string{display.Printable(family), label(run)}, s.cells(run)...))
			}
		}
	}
	return t
}

func (r *Report) engineTable() table {
	t := table{Title: "By winning engine", Labels: 2, Header: []string{"solver", "engine", "wins", "unique", "mean seconds"}}
	for _, run := range r.runs {
		wins := r.wins(run)
		for _, engine := range mostWinsFirst(wins) {
			s := r.score(run, wins[engine])
			t.Rows = append(t.Rows, slices.Concat([]string{label(run), display.Printable(engine)}, numbers(s.solved(), s.unique), []string{seconds(s.par2())}))
		}
	}
	return t
}

func mostWinsFirst(wins map[string][]*instance) []string {
	return slices.SortedFunc(maps.Keys(wins), func(a, b string) int { return cmp.Or(len(wins[b])-len(wins[a]), cmp.Compare(a, b)) })
}

// notes say how to read the tables, and where the comparison is uneven.
func (r *Report) notes() []string {
	notes := []string{fmt.Sprintf("%d instances, judged at %.4g s. PAR-2 is the mean time in seconds, with twice that limit for no verdict. "+
		"Unique: no other solver has a verdict.", len(r.instances), r.limit)}
	for _, run := range r.runs {
		missing, cutShort := 0, 0
		for _, x := range r.instances {
			if row := x.rows[run]; row == nil {
				missing++
			} else if row.Failure == journal.Timeout && row.Limits.Seconds < r.limit {
				cutShort++
			}
		}
		if missing > 0 {
			notes = append(notes, fmt.Sprintf("%s has no row for %d instances, which its figures leave out.", label(run), missing))
		}
		if cutShort > 0 {
			notes = append(notes, fmt.Sprintf("%s was stopped at a lower limit on %d instances.", label(run), cutShort))
		}
	}
	return notes
}

// WriteText writes the tables.
func (r *Report) WriteText(out io.Writer) error {
	columns := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintln(columns, strings.Join(r.notes(), "\n"))
	for _, t := range r.tables() {
		fmt.Fprintf(columns, "\n%s\n", t.Title)
		for _, cells := range append([][]string{t.Header}, t.Rows...) {
			fmt.Fprintln(columns, strings.Join(cells, "\t"))
		}
	}
	return columns.Flush()
}
