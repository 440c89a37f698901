package sat

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/qrace/qrace/internal/base/build"
	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/qbf"
)

func rivals(tb testing.TB) []string {
	names := []string{"minisat", "cadical"}
	for _, name := range names {
		if _, err := exec.LookPath(name); err != nil {
			tb.Skipf("%s is not installed", name)
		}
	}
	return names
}

func (f *formula) write(tb testing.TB) (path string) {
	text := fmt.Appendf(nil, "p cnf %d %d\n", f.vars, len(f.clauses))
	for _, clause := range f.clauses {
		for _, l := range clause {
			text = fmt.Appendf(text, "%d ", int(truthFor(l))*int(l.Var()+1))
		}
		text = append(text, "0\n"...)
	}
	path = filepath.Join(tb.TempDir(), "formula.cnf")
	if err := os.WriteFile(path, text, 0o600); err != nil {
		tb.Fatal(err)
	}
	return path
}

func (f *formula) load(meter *work.Meter, config Config) *Solver {
	s := New(meter, config)
	for range f.vars {
		s.NewVar()
	}
	for _, clause := range f.clauses {
		s.AddClause(clause...)
	}
	return s
}

// solve returns the verdict of s, which holds f, and checks its model.
func (f *formula) solve(tb testing.TB, s *Solver, assumptions ...qbf.Lit) qbf.Verdict {
	verdict := s.Solve(assumptions...)
	for _, clause := range f.clauses {
		if verdict == qbf.True && !slices.ContainsFunc(clause, s.Value) {
			tb.Fatalf("the model falsifies %v", clause)
		}
	}
	return verdict
}

func askRival(tb testing.TB, name, path string) qbf.Verdict {
	var exit *exec.ExitError
	err := exec.Command(name, path).Run()
	if !errors.As(err, &exit) || exit.ExitCode() != 10 && exit.ExitCode() != 20 {
		tb.Fatalf("%s gave no verdict: %v", name, err)
	}
	return qbf.VerdictOf(exit.ExitCode() == 10)
}

func TestVerdictsAgreeWithOtherSolvers(t *testing.T) {
	names := rivals(t)
	for _, fam := range families() {
		for index := range build.Rounds(4, 100) {
			f := fam.instance(fam.small, index)
			if index%2 == 1 { // a missing clause makes most of the structured formulas true
				gap := index * 37 % len(f.clauses)
				f.clauses = slices.Delete(f.clauses, gap, gap+1)
			}
			path := f.write(t)
			for i, config := range []Config{{}, {OneShot: true}} {
				if got, want := f.solve(t, f.load(&work.Meter{}, config)), askRival(t, names[i], path); got != want {
					t.Errorf("%s %d with %+v: %v, but %s says %v", fam.name, index, config, got, names[i], want)
				}
			}
		}
	}
}

// BenchmarkRivals prints the seconds that this solver, minisat and cadical take on each family, and
// fails if their verdicts differ. It takes over a minute:
//
//	go test -run '^$' -bench Rivals -benchtime 1x ./internal/solver/sat
func BenchmarkRivals(b *testing.B) {
	names := rivals(b)
	for b.Loop() {
		var total seconds
		for _, fam := range families() {
			var sum seconds
			for index := range fam.count {
				for solver, spent := range race(b, fam.instance(fam.large, index), names) {
					sum[solver] += spent
					total[solver] += spent
				}
			}
			b.Logf("%-10s %v", fam.name, sum)
		}
		b.Logf("%-10s %v", "total", total)
		b.ReportMetric(total[0]/total[1], "x-minisat")
		b.ReportMetric(total[0]/total[2], "x-cadical")
	}
}

// seconds holds our time, then the rivals'.
type seconds [3]float64

func (t seconds) String() string {
	return fmt.Sprintf("qrace %6.2f s  minisat %6.2f s (%.2fx)  cadical %6.2f s (%.2fx)", t[0], t[1], t[0]/t[1], t[2], t[0]/t[2])
}

func race(b *testing.B, f *formula, names []string) (spent seconds) {
	path, start := f.write(b), time.Now()
	verdict := f.solve(b, f.load(&work.Meter{}, Config{OneShot: true}))
	spent[0] = time.Since(start).Seconds()
	for i, name := range names {
		start = time.Now()
		if theirs := askRival(b, name, path); theirs != verdict {
			b.Fatalf("%v, but %s says %v", verdict, name, theirs)
		}
		spent[i+1] = time.Since(start).Seconds()
	}
	return spent
}
