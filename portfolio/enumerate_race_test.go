package portfolio

import (
	"strings"
	"testing"

	"github.com/qrace/qrace/internal/base/build"
	"github.com/qrace/qrace/internal/race/solutions"
	"github.com/qrace/qrace/internal/testkit/randqbf"
	"github.com/qrace/qrace/qbf"
)

// On small formulas the diagram finishes first, so the races, with their preprocessing, must be run
// alone. Package solutions checks the diagram against brute force.
func TestRacesCountWhatTheDiagramDoes(t *testing.T) {
	for seed := range build.Rounds(150, 5000) {
		text := randqbf.Small(randqbf.Source(seed)).String()
		if firstBlock := strings.SplitN(text, "\n", 3)[1]; strings.HasPrefix(firstBlock, "a") {
			text = strings.NewReplacer("p cnf", "p dnf", "\na ", "\ne ", "\ne ", "\na ").Replace(text)
		}
		f, err := qbf.Read(strings.NewReader(text), qbf.ReadOptions{})
		if err != nil {
			t.Fatal(err)
		}
		task, err := solutions.TaskOf(f)
		if err != nil {
			t.Fatal(err)
		}
		count := func(without solutions.Method) Solutions {
			task.Without = without
			found, err := findSolutions(t.Context(), task, Options{})
			if err != nil || found.Reason != nil {
				t.Fatalf("seed %d without %s: %v, %v", seed, without, err, found.Reason)
			}
			return found
		}
		if got, want := count(solutions.Diagram).Count, count(solutions.Search).Count; got.Cmp(want) != 0 {
			t.Fatalf("seed %d: counted %v, want %v\n%s", seed, got, want, text)
		}
	}
}

// The search holds the only core when its visitor panics, and the diagram waits for it.
func TestAPanicOfTheVisitorReachesTheCaller(t *testing.T) {
	var d randqbf.Draft
	rng, vars := randqbf.Source(1), d.Bind(qbf.Exists, 300)
	for range 600 {
		d.Add(vars[rng.IntN(300)], -vars[rng.IntN(300)], vars[rng.IntN(300)])
	}
	defer func() {
		if cause := recover(); cause != "enough" {
			t.Errorf("got %v", cause)
		}
	}()
	_, _ = Enumerate(t.Context(), d.Formula(), Options{Jobs: 1}, func([]qbf.Lit) bool { panic("enough") })
}
