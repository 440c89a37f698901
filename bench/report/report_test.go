package report_test

import (
	"bytes"
	"encoding/csv"
	"io"
	"os"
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
	for hash, plots := range map[string]int{"read": 2, "": 1} {
		bad := journal.Row{Instance: "/x/1", Content: journal.Content{Hash: hash}, Solver: "b", Failure: journal.BadInput}
		other := bad
		other.Solver = "a"
		if page := output(t, load(t, report.Options{}, write(t, "j"+hash, bad, other)).WriteHTML); strings.Count(page, "<svg") != plots || strings.Contains(page, "NaN") {
			t.Errorf("got %s", page)
		}
	}
}

func TestAJournalOfTheFirstRelease(t *testing.T) {
	r := load(t, report.Options{}, "../journal/testdata/version1.jsonl")
	wantLines(t, r, "lamps qrace 1 1 1 2.500", "lamps other 1 1 1 0.250")
	if page := output(t, r.WriteHTML); !strings.Contains(page, ">v0.2.0<") || !strings.Contains(page, ">n1<") || !strings.Contains(page, ">not recorded<") {
		t.Errorf("the page lacks the version, the host, or a word on what is missing: %s", page)
	}
}

func TestAStrayCopyDoesNotSplitASolver(t *testing.T) {
	t.Chdir(t.TempDir())
	stray := row("q", "/y/copy", qbf.True, 1, "")
	stray.Hash = "1"
	wantLines(t, load(t, report.Options{},
		write(t, "x", row("q", "/x/1", qbf.True, 1, ""), row("q", "/x/2", qbf.True, 1, "")),
		write(t, "y", stray, row("q", "/y/3", qbf.True, 1, ""))), "q 4 4 4 1.000 4 0 0 0 0")
}

func TestAFamilyOnTwoMachinesIsOne(t *testing.T) {
	t.Chdir(t.TempDir())
	there := func(instance string) journal.Row {
		r := row("b", "/sat/"+instance, qbf.True, 2, "")
		r.Instance = `C:\sets\sat\` + instance
		return r
	}
	wantLines(t, load(t, report.Options{}, write(t, "here", row("a", "/here/sat/1", qbf.True, 1, "")), write(t, "there", there("1"), there("2"))),
		"sat a 1 1 0 1.000", "sat b 2 2 1 2.000")
}

func TestAReplacedVerdictStillDisagrees(t *testing.T) {
	t.Chdir(t.TempDir())
	wantLines(t, load(t, report.Options{}, write(t, "joined", row("q", "/x/1", qbf.True, 1, ""), row("q", "/x/1", qbf.False, 1, ""))),
		"/x/1 q false", "/x/1 q, in another row for this content true")
}

func TestCopiesWithOppositeVerdictsDisagreeOnce(t *testing.T) {
	t.Chdir(t.TempDir())
	if n := load(t, report.Options{}, write(t, "j", row("q", "/x/1", qbf.True, 1, ""), row("q", "/y/1", qbf.False, 1, ""))).Disagreements(); n != 1 {
		t.Errorf("%d disagreements, want 1", n)
	}
}

func TestEditedProfilesAreToldApart(t *testing.T) {
	t.Chdir(t.TempDir())
	before := row("q", "/x/1", qbf.True, 1, "")
	before.Configuration = journal.Configuration{Digest: "aa", Arguments: []string{"--profile=p"}}
	after := before
	after.Configuration.Digest, after.Seconds = "bb", 2
	wantLines(t, load(t, report.Options{}, write(t, "j", before, after)), "x q [#aa] 1 1 0 1.000", "x q [#bb] 1 1 0 2.000")
}

func TestProcessorTime(t *testing.T) {
	t.Chdir(t.TempDir())
	timed := func(solver, instance string, wall, processor float64) journal.Row {
		r := row(solver, instance, qbf.True, wall, "")
		r.CPUSeconds = processor
		return r
	}
	path := write(t, "j", timed("wide", "/x/1", 1, 4), timed("wide", "/x/2", 3, 12), timed("narrow", "/x/1", 2, 2), timed("narrow", "/x/2", 8, 7))
	wantLines(t, load(t, report.Options{}, path), "x wide 2 2 0 2.000", "x virtual best 2 2 - 2.000")
	r := load(t, report.Options{ProcessorTime: true}, path)
	wantLines(t, r, "x wide 2 1 0 12.000", "x narrow 2 2 1 4.500", "x virtual best 2 2 - 4.500",
		"wide decided 1 more instances within the limit in wall time, but not in processor time.")
	if page := output(t, r.WriteHTML); !strings.Contains(page, "processor seconds") || strings.Contains(page, "wall seconds") {
		t.Error("the plots name the wrong clock")
	}
}

func exported(t *testing.T, r *report.Report, name string) string {
	t.Helper()
	if err := r.Export("paper"); err != nil {
		t.Fatal(err)
	}
	text, err := os.ReadFile(filepath.Join("paper", name))
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func TestFamiliesHaveAColumnForEachSolver(t *testing.T) {
	t.Chdir(t.TempDir())
	r := load(t, report.Options{}, write(t, "j",
		row("a", "/k_x/1", qbf.True, 1, ""), row("b", "/k_x/1", qbf.Unknown, 10, ""),
		row("a", "/y/2", qbf.True, 1, ""), row("a", "/y/3", qbf.True, 1, ""), row("b", "/y/3", qbf.True, 1, "")))
	if got := exported(t, r, "families.tex"); !strings.HasSuffix(got, `\begin{tabular}{lrrrr}
\hline
family & instances & a & b & virtual best \\
\hline
k\_x & 1 & \textbf{1} & 0 & 1 \\
y & 2 & \textbf{2} & 1 (of 1) & 2 \\
\hline
all & 3 & \textbf{3} & 1 (of 2) & 3 \\
\hline
\end{tabular}
`) {
		t.Errorf("got %s", got)
	}
}

func TestUsersTextStaysTextInLaTeX(t *testing.T) {
	t.Chdir(t.TempDir())
	names := map[string]string{
		`\input{x}`: `\texttt{\char92}input\{x\}`, "a&b_c%#$": `a\&b\_c\%\#\$`, "[1]": "{}[1]", "*": "{}*", "--x": "-{}-x", "e\u0301": "é",
		"^^M~": `\texttt{\char94}\texttt{\char94}M\texttt{\char126}`, "中": `\ifdefined\Umathchar 中\else{}U+4E2D\fi{}`,
	}
	var rows []journal.Row
	for name := range names {
		rows = append(rows, row(name, "/x/1", qbf.True, 1, "qbdd"))
	}
	got := exported(t, load(t, report.Options{}, write(t, "j", rows...)), "solvers.tex")
	for name, want := range names {
		if !strings.Contains(got, "\n"+want+" & 1 & ") {
			t.Errorf("%q is not written as %q in %s", name, want, got)
		}
	}
	if plots, _ := filepath.Glob("paper/wins-*.pdf"); len(plots) != len(names) {
		t.Errorf("%d solvers have the plots %q", len(names), plots)
	}
}
