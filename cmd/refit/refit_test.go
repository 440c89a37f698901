package main

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"testing"

	"github.com/qrace/qrace/features"
	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/internal/race/plan"
	"github.com/qrace/qrace/internal/testkit/randqbf"
	"github.com/qrace/qrace/qbf"
)

// planted is an instance that qbdd decides if it is narrow, and qcdcl if not.
func planted(family string, width int) *instance {
	probe := &plan.Probe{Features: features.Features{Universals: 1, InsideOutWidth: width}, Growth: 1}
	x := &instance{Name: family + "/x", Stages: []stage{{Probe: probe}}, Runs: map[string]timing{"qbdd/read": -1, "qcdcl/read": 0.4}}
	if width < 50 {
		x.Runs = map[string]timing{"qbdd/read": 0.4, "qcdcl/read": -1}
	}
	return x
}

func TestFitFindsAPlantedRuleThatHoldsOnOtherFamilies(t *testing.T) {
	var instances []*instance
	for i := range 20 {
		instances = append(instances, planted(fmt.Sprintf("%c", 'a'+i), []int{10, 500}[i%2]+i))
	}
	models := heldOutModels(work.Must(parseRacers("qbdd/read qcdcl/read")), instances)
	for _, x := range instances {
		model := models[x.kin()]
		learned, equal, both := x.simulate(model.Entries, 1, 1), x.simulate(equalShares(model), 1, 1), x.simulate(equalShares(model), 2, 1)
		if learned > 0.5 || math.Abs(equal-0.82) > 0.03 || math.Abs(both-0.42) > 0.02 {
			t.Errorf("%s takes %.2f s as learned, %.2f s with equal shares, and %.2f s on two cores", x.Name, learned, equal, both)
		}
	}
}

func TestBuiltInModelReadsTodaysInputs(t *testing.T) {
	inputs, scales := new(plan.Probe).Inputs(), plan.Default().Scales
	for i := range max(len(inputs), len(scales)) {
		if i >= min(len(inputs), len(scales)) || inputs[i].Name != scales[i].Input {
			t.Fatalf("input %d differs; fit the model again", i)
		}
	}
}

func TestRecordingAddsOnlyWhatIsMissing(t *testing.T) {
	t.Chdir(t.TempDir())
	formula := filepath.Join("relay_2", "x.qdimacs")
	work.Check(os.Mkdir("relay_2", 0o700))
	file := work.Must(os.Create(formula))
	work.Check(randqbf.Relay(2, qbf.True).Formula().WriteQDIMACS(file))
	work.Check(file.Close())

	a := arguments{runs: "runs", recorder: recorder{limit: 60, full: true}}
	for _, a.racers = range []string{"qbdd/read", "qbdd/read qcdcl/read"} {
		work.Check(a.run([]string{formula}))
	}
	all := work.Must(readRuns("runs"))
	x := all["relay_2/x.qdimacs"]
	if x.kin() != "relay" || x.Verdict != "true" || !x.Runs["qbdd/read"].decided() || !x.Runs["qcdcl/read"].decided() {
		t.Errorf("got %+v", x)
	}
	a.recorder.racers = work.Must(parseRacers(a.racers))
	if again, err := a.record(formula, all); again != nil || err != nil {
		t.Errorf("recorded again: %+v, %v", again, err)
	}
}
