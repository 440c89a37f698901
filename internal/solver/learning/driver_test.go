package learning

import (
	"fmt"
	"slices"
	"testing"

	"github.com/qrace/qrace/internal/base/build"
	"github.com/qrace/qrace/internal/testkit/oracle"
	"github.com/qrace/qrace/internal/testkit/randqbf"
	"github.com/qrace/qrace/qbf"
)

func checkAnswer(f *qbf.Formula, d *Driver) error {
	answer := d.Answer()
	if want := oracle.Decide(f); answer.Verdict != want {
		return fmt.Errorf("the verdict is %v, want %v", answer.Verdict, want)
	}
	return oracle.CheckWitness(f, answer.Verdict, answer.Witness)
}

func TestDriverDecidesUnderEachConfig(t *testing.T) {
	for _, config := range configs {
		t.Run(fmt.Sprint(config), func(t *testing.T) {
			var clauses, cubes, dependencies, interventions int64
			for seed := range build.Rounds(250, 20_000) {
				rng := randqbf.Source(seed)
				draft := small(rng)
				f := draft.Formula()
				d := NewDriver(newTask(rng, f, seed%3 == 0), config)
				search(t, d, func() { step(d, func() {}) })
				if err := checkAnswer(f, d); err != nil {
					t.Fatalf("seed %d: %v\n%v", seed, err, draft)
				}
				clauses, cubes, dependencies = clauses+d.Clauses, cubes+d.Cubes, dependencies+d.Dependencies
				interventions += d.Reductions + d.schedule.restarts
			}
			needSome(t, "clauses", clauses)
			needSome(t, "cubes", cubes)
			if (dependencies == 0) != (config.Dependencies == "prefix") {
				t.Errorf("%d dependencies were learnt", dependencies)
			}
			if (interventions == 0) != config.Forgetful {
				t.Errorf("%d restarts and reductions", interventions)
			}
		})
	}
}

func TestProposalsRespectDependencies(t *testing.T) {
	for seed := range build.Rounds(200, 10_000) {
		rng := randqbf.Source(seed)
		d := NewDriver(newTask(rng, dense(rng, 24).Formula(), false), configs[seed%len(configs)])
		search(t, d, func() {
			if !d.Propagate() || d.Intervene() {
				return
			}
			proposal, found := d.Propose()
			v := proposal.Var()
			if found && d.Assigned(v) {
				t.Fatalf("seed %d: the proposal %v has a value", seed, proposal)
			}
			decision := proposal
			for open := range qbf.Var(d.matrix.NumVars()) {
				switch {
				case !d.Branchable(open):
				case !found:
					t.Fatalf("seed %d: no proposal, though %d is open", seed, open)
				case d.guarded && v == Guard && d.matrix.Depth(open) == 0:
					t.Fatalf("seed %d: the guard comes before %d", seed, open)
				case d.matrix.Quantifier(open) != d.owner(proposal) && d.dependencies.holds(v, open):
					t.Fatalf("seed %d: %d comes before %d, on which it depends", seed, v, open)
				case !d.dependencies.learning && d.matrix.Depth(open) == d.matrix.Depth(v) && rng.IntN(8) == 0:
					decision = open.Lit(rng.IntN(2) == 0) // the proposal must come up again later
				}
			}
			switch {
			case !found:
				d.LearnFromModel()
			case decision != proposal:
				d.Overrule(proposal, decision)
			default:
				d.Decide(proposal)
			}
		})
	}
}

func TestProbesLeaveTrailAndVerdict(t *testing.T) {
	quiet, progressed := 0, 0
	for seed := range build.Rounds(300, 30_000) {
		rng := randqbf.Source(seed)
		draft := small(rng)
		f := draft.Formula()
		d := NewDriver(newTask(rng, f, false), Config{Dependencies: "prefix", Forgetful: seed%2 == 0})
		search(t, d, func() {
			if !d.Propagate() {
				return
			}
			var assumptions []qbf.Lit
			for range 2 {
				if v := qbf.Var(rng.IntN(d.matrix.NumVars() + 1)); int(v) < d.matrix.NumVars() && d.Branchable(v) {
					assumptions = append(assumptions, v.Lit(rng.IntN(2) == 0))
				}
			}
			trail, phases := slices.Clone(d.Trail()), slices.Clone(d.order.phases.saved)
			_, progress := d.Probe(assumptions...)
			if !slices.Equal(d.order.phases.saved, phases) {
				t.Fatalf("seed %d: the probe changed the saved phases", seed)
			}
			if progress {
				progressed++
				return
			}
			quiet++
			if !slices.Equal(d.Trail(), trail) {
				t.Fatalf("seed %d: the trail is %v after the probe, want %v", seed, d.Trail(), trail)
			}
			step(d, func() {})
		})
		if err := checkAnswer(f, d); err != nil {
			t.Fatalf("seed %d: %v\n%v", seed, err, draft)
		}
	}
	needSome(t, "probes without progress", quiet)
	needSome(t, "probes with progress", progressed)
}

func TestRestartsFollowLubySequence(t *testing.T) {
	s, got := schedule{luby: 1, lubyRun: 1}, []int64{1}
	want := []int64{1, 1, 2, 1, 1, 2, 4, 1, 1, 2, 1, 1, 2, 4, 8, 1}
	for len(got) < len(want) {
		got = append(got, s.nextLuby())
	}
	if !slices.Equal(got, want) {
		t.Errorf("the sequence is %v, want %v", got, want)
	}
}
