package portfolio

import (
	"context"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"github.com/qrace/qrace/engines"
	"github.com/qrace/qrace/internal/base/build"
	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/internal/race"
	"github.com/qrace/qrace/internal/race/plan"
	"github.com/qrace/qrace/internal/testkit/oracle"
	"github.com/qrace/qrace/internal/testkit/randqbf"
	"github.com/qrace/qrace/qbf"
)

func TestDefaultPlanRacesEveryEngineWithValidOptions(t *testing.T) {
	unused := map[string]engines.Engine{}
	for _, engine := range Engines() {
		unused[engine.Name] = engine
	}
	all := maps.Clone(unused)
	for _, rule := range plan.Default().Racers() {
		engine, known := all[rule.Racer.Engine]
		if _, err := engine.Options.Resolve(rule.Racer.Settings); err != nil || !known {
			t.Errorf("%s: known %v, %v", rule.Racer, known, err)
		}
		delete(unused, engine.Name)
	}
	for name := range unused {
		t.Errorf("%s is not in the plan", name)
	}
}

// lineUp returns the racers of a race in which no engine decides, once enough of them have started.
func lineUp(t *testing.T, options Options, enough int) []Report {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	started := make(chan struct{}, race.MostRacers)
	list := Engines()
	for i := range list {
		list[i].Solve = func(task engines.Task) engines.Answer {
			for started <- (struct{}{}); ; time.Sleep(time.Millisecond) {
				work.Check(task.Meter.Checkpoint())
			}
		}
	}
	go func() {
		for range enough {
			<-started
		}
		cancel()
	}()
	options.NoPreprocess = true
	c, err := options.resolve(list)
	if err != nil {
		t.Fatal(err)
	}
	result, err := solve(ctx, randqbf.Relay(2, qbf.True).Formula(), c)
	if err != nil {
		t.Fatal(err)
	}
	return result.Racers
}

func TestSpareCoresRunVariants(t *testing.T) {
	racers := lineUp(t, Options{Jobs: 64}, 64)
	seeds := map[uint64]int{}
	for _, r := range racers {
		seeds[r.Seed]++
	}
	if len(racers) != 64 || len(seeds) != 64-seeds[0]+1 {
		t.Errorf("%d racers on 64 cores, with the seeds %v", len(racers), seeds)
	}
}

func TestEveryEngineGetsATurnWithoutPreprocessing(t *testing.T) {
	racers := lineUp(t, Options{Jobs: 1, Explain: true}, 1)
	for _, engine := range Engines() {
		if !slices.ContainsFunc(racers, func(r Report) bool { return r.Engine == engine.Name && r.Share >= plan.Floor(0)/4 && r.Why != "" }) {
			t.Errorf("%s has no share, or no reason for it", engine.Name)
		}
	}
}

func loadProfile(t *testing.T, text string) *Profiles {
	t.Helper()
	path := filepath.Join(t.TempDir(), "p.toml")
	if err := os.WriteFile(path, []byte("version = 1\n"+text), 0o600); err != nil {
		t.Fatal(err)
	}
	profiles, err := LoadProfiles(path)
	if err != nil {
		t.Fatal(err)
	}
	return profiles
}

const twoRacers = "[[racer]]\nengine = 'qbdd'\nform = 'heavy'\nshare = 3\n[[racer]]\nengine = 'qcdcl'\nform = 'gentle'\n"

func TestProfileSetsRacersAndShares(t *testing.T) {
	racers := lineUp(t, Options{Jobs: 1, Profiles: loadProfile(t, twoRacers)}, 2)
	if len(racers) != 2 || racers[0].Engine != "qbdd" || racers[0].Share != 0.75 || racers[1].Share != 0.25 {
		t.Errorf("got %+v", racers)
	}
}

func TestProfilesAndVariantsAgreeWithOracle(t *testing.T) {
	choices := []*Profiles{nil, loadProfile(t, twoRacers), loadProfile(t, "default_share = 1\n"+twoRacers)}
	for seed := range build.Rounds(90, 5000) {
		rng := randqbf.Source(seed)
		f := randqbf.Small(rng).Formula()
		options := Options{Profiles: choices[seed%3], Jobs: 1 + rng.IntN(48), Seed: uint64(seed), Witness: true, CrossCheck: true, Explain: seed%2 == 0}
		result := mustSolve(t, f, options)
		if err := oracle.CheckWitness(f, result.Verdict, result.Witness); err != nil || result.Verdict != oracle.Decide(f) {
			t.Fatalf("seed %d: %s (%s) says %v: %v", seed, result.Engine, result.Form, result.Verdict, err)
		}
	}
}

// listeningModel has two engines that are alike but for how far their work is done.
func listeningModel(names ...string) plan.Model {
	scalesOf := func(inputs []plan.Input) (scales plan.Scales, slopes []float64) {
		for _, input := range inputs {
			scales, slopes = append(scales, plan.Scale{Input: input.Name, Deviation: 1}), append(slopes, map[string]float64{"done": 10}[input.Name])
		}
		return scales, slopes
	}
	model := plan.Model{Engines: map[string]plan.Listen{}}
	for _, name := range names {
		rule, listen := plan.Rule{Racer: plan.Racer{Engine: name, Form: plan.AsRead}}, plan.Listen{}
		model.Scales, rule.Slopes = scalesOf(new(plan.Probe).Inputs())
		listen.Scales, listen.Slopes = scalesOf(new(plan.Trace).Inputs())
		model.Rules, model.Engines[name] = append(model.Rules, rule), listen
	}
	return model
}

func TestTimeMovesToTheRacerThatAdvances(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		working := func(name string, pace float64) engines.Engine {
			return engines.Engine{Name: name, Solve: func(task engines.Task) engines.Answer {
				var done float64
				task.Meter.Show(func() work.Progress { return work.Progress{Done: done} })
				for ; done < 1; done += pace {
					time.Sleep(time.Millisecond)
					work.Check(task.Meter.Checkpoint())
				}
				return engines.Answer{Verdict: qbf.True}
			}}
		}
		opener := engines.Engine{Name: "expansion", Solve: func(engines.Task) engines.Answer { panic("it has no part in this") }}
		c := work.Must(Options{Jobs: 1, NoPreprocess: true, Explain: true}.resolve([]engines.Engine{opener, working("zqsat", 0), working("qbdd", 0.001)}))
		c.setup.Model = func() plan.Model { return listeningModel("zqsat", "qbdd") }
		result := work.Must(solve(t.Context(), randqbf.Relay(2, qbf.True).Formula(), c))
		stuck := result.Racers[slices.IndexFunc(result.Racers, func(r Report) bool { return r.Engine == "zqsat" })]
		first, last := stuck.Moves[0], stuck.Moves[len(stuck.Moves)-1]
		if result.Engine != "qbdd" || result.Elapsed > 1300*time.Millisecond || first.Share < 0.3 || last.Share > 0.05 || stuck.Share < plan.Floor(0) {
			t.Errorf("%s won after %v, and the other had %+v", result.Engine, result.Elapsed, stuck)
		}
	})
}

func TestALongRaceLeavesMostTimeToTheBestChance(t *testing.T) {
	claims := slices.Repeat([]plan.Claim{{Weight: plan.Weight{Informed: 1e-6, General: 1e-6}}}, len(plan.Default().Rules))
	claims[0].Weight = plan.Weight{Informed: 1, General: 1}
	shares, total := plan.Division{ModelPart: 1, Elapsed: time.Hour}.Shares(claims), 0.0
	for _, share := range shares {
		total += share
	}
	if shares[0] < 0.75*total || shares[1] < 0.005*total {
		t.Errorf("got %v", shares)
	}
}

func TestFeaturesCountOnlyOnAFamiliarFormula(t *testing.T) {
	claims := []plan.Claim{{Weight: plan.Weight{Informed: 1, General: 1e-6}}, {Weight: plan.Weight{Informed: 1e-6, General: 1}}}
	early := plan.Division{ModelPart: 1, Elapsed: time.Millisecond, IsFamiliar: true}.Shares(claims)
	late := plan.Division{ModelPart: 1, Elapsed: 10 * time.Second, IsFamiliar: true}.Shares(claims)
	strange := plan.Division{ModelPart: 1, Elapsed: time.Millisecond}.Shares(claims)
	if early[1] > 0.01 || late[1] < 0.12 || late[0] < 0.8 || strange[0] > 0.01 {
		t.Errorf("got %v at first, then %v, and %v on a strange formula", early, late, strange)
	}
}

func TestThePreprocessorKeepsItsShareOnALargeFormula(t *testing.T) {
	var d randqbf.Draft
	d.Add(d.Bind(qbf.Exists, 1_000_000)[0])
	c := work.Must(Options{Jobs: 1, Explain: true}.resolve(Engines()))
	c.setup.Model = func() plan.Model {
		model := listeningModel("expansion", plan.Preprocessor)
		model.Rules[1].Racer.Form, model.Rules[1].Bias = plan.Gentle, -20
		return model
	}
	racers := work.Must(solve(t.Context(), d.Formula(), c)).Racers
	if maker := racers[slices.IndexFunc(racers, func(r Report) bool { return r.Engine == plan.Preprocessor })]; maker.Share < plan.MakerClaim(1).Opening {
		t.Errorf("got %+v", maker)
	}
}
