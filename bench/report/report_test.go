package report_test

import (
	"bytes"
	"encoding/csv"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/qrace/qrace/bench/journal"
	"github.com/qrace/qrace/bench/report"
	"github.com/qrace/qrace/qbf"
)

func row(solver, instance string, verdict qbf.Verdict, seconds float64, engine string) journal.Row {
	r := journal.Row{
		Instance: instance, Family: filepath.Base(filepath.Dir(instance)), Content: journal.Content{Hash: filepath.Base(instance)},
		Solver: solver, Verdict: verdict, Seconds: seconds, Engine: engine, Limits: journal.Limits{Seconds: 10},
	}
	if verdict == qbf.Unknown {
		r.Failure = journal.Timeout
	}
	return r
}

func write(t *testing.T, name string, rows ...journal.Row) string {
	t.Helper()
	w, err := journal.Create(name)
	if err != nil {
		t.Fatal(err)
	}
	defer w.Close()
	for _, r := range rows {
		if _, err := w.Append(r); err != nil {
			t.Fatal(err)
		}
	}
	return name
}

func load(t *testing.T, options report.Options, journals ...string) *report.Report {
	t.Helper()
	r, err := report.Load(journals, options)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func output(t *testing.T, write func(io.Writer) error) string {
	t.Helper()
	var out bytes.Buffer
	if err := write(&out); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func wantLines(t *testing.T, r *report.Report, lines ...string) {
	t.Helper()
	text := output(t, r.WriteText)
	var got []string
	for line := range strings.Lines(text) {
		got = append(got, strings.Join(strings.Fields(line), " "))
	}
	for _, line := range lines {
		if !slices.Contains(got, line) {
			t.Errorf("no line %q in\n%s", line, text)
		}
	}
}

func TestFigures(t *testing.T) {
	t.Chdir(t.TempDir())
	path := write(t, "j",
		row("a", "/x/1", qbf.Unknown, 10, ""), // replaced by the next
		row("a", "/x/1", qbf.True, 1, "qbdd"), row("b", "/x/1", qbf.True, 3, ""),
		row("a", "/x/2", qbf.False, 2, "qbdd"), row("b", "/x/2", qbf.Unknown, 10, ""),
		row("a", "/y/3", qbf.Unknown, 10, ""), row("b", "/y/3", qbf.False, 5, ""),
		row("a", "/y/4", qbf.Unknown, 10, ""), row("b", "/y/4", qbf.Unknown, 10, ""),
	)
	wantLines(t, load(t, report.Options{}, path, path),
		"a 4 2 1 10.750 1 1 2 0 0", "b 4 2 1 12.000 1 1 2 0 0", "virtual best 4 3 - 7.000 1 2 1 0 0",
		"x a 2 2 1 1.500", "y a 2 0 0 20.000", "y virtual best 2 1 - 12.500", "a qbdd 2 1 1.500")
	wantLines(t, load(t, report.Options{Limit: 2500 * time.Millisecond}, path), "a 4 2 2 3.250 1 1 2 0 0", "b 4 0 0 5.000 0 0 4 0 0")
	if _, err := report.Load([]string{path}, report.Options{Scatter: []string{"a", "c"}}); err == nil {
		t.Error("a scatter plot of an unknown run was accepted")
	}
}

func TestJournalsAreJoinedOrCompared(t *testing.T) {
	t.Chdir(t.TempDir())
	first := write(t, "first", row("q", "/here/x/1", qbf.True, 1, ""), row("q", "/twin/x/1", qbf.True, 1, ""))
	wantLines(t, load(t, report.Options{}, first, write(t, "more", row("q", "/here/x/2", qbf.False, 4, ""))), "q 3 3 3 2.000 2 1 0 0 0")

	compared := load(t, report.Options{}, first, write(t, "moved", row("q", "/there/x/1", qbf.False, 2, "")))
	wantLines(t, compared, "q (first) 2 2 1 1.000 2 0 0 0 0", "/here/x/1 q (moved) false", "q (moved) has no row for 1 instances, which its figures leave out.")
	if compared.Disagreements() != 1 {
		t.Errorf("%d disagreements, want 1", compared.Disagreements())
	}
}

func TestUsersTextStaysText(t *testing.T) {
	t.Chdir(t.TempDir())
	names := []string{"=1+1", "-x", "@y", `a "b", 'c'`, "$(touch z)", "<script>alert(1)<", "line\nbreak", "\x1b[2J\xff"}
	var rows []journal.Row
	for i, name := range names {
		for j, solver := range []string{name, "<script>"} {
			rows = append(rows, row(solver, "/"+name+"/"+name, qbf.VerdictOf(j == 0), float64(i), "<script>"))
		}
	}
	r := load(t, report.Options{}, write(t, "j", rows...))

	page := output(t, r.WriteHTML)
	if strings.Contains(page, "<script") || !strings.Contains(page, "&lt;script&gt;alert(1)") || strings.Count(page, "<svg") != 2+len(names)+1 {
		t.Errorf("the page holds a script, or lacks a name or a plot")
	}
	if strings.ContainsAny(page+output(t, r.WriteText), "\x1b") {
		t.Error("an escape character got through")
	}
	records, err := csv.NewReader(strings.NewReader(output(t, r.WriteCSV))).ReadAll()
	if err != nil || len(records) != 1+len(rows) || !slices.Equal(records[0][:4], []string{"instance", "solver", "verdict", "seconds"}) {
		t.Fatalf("got %q, %v", records, err)
	}
	for _, name := range names {
		if !slices.ContainsFunc(records, func(cells []string) bool { return cells[0] == "/"+name+"/"+name }) {
			t.Errorf("no row for %q", name)
		}
	}
	for _, cell := range slices.Concat(records...) {
		if strings.IndexAny(cell, "=+-@") == 0 {
			t.Errorf("a spreadsheet would run %q", cell)
		}
	}
}

func TestPageWithoutAnyVerdict(t *testing.T) {
	t.Chdir(t.TempDir())
	unread := journal.Row{Instance: "/x/1", Solver: "b", Failure: journal.BadInput}
	other := unread
	other.Solver = "a"
	if page := output(t, load(t, report.Options{}, write(t, "j", unread, other)).WriteHTML); strings.Count(page, "<svg") != 2 || strings.Contains(page, "NaN") {
		t.Errorf("got %s", page)
	}
}
