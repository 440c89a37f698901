package preprocess

import (
	"errors"
	"math"
	"runtime"
	"slices"
	"testing"

	"github.com/qrace/qrace/internal/base/build"
	"github.com/qrace/qrace/internal/base/option"
	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/internal/testkit/conformance"
	"github.com/qrace/qrace/internal/testkit/oracle"
	"github.com/qrace/qrace/internal/testkit/randqbf"
	"github.com/qrace/qrace/qbf"
)

func runWith(f *qbf.Formula, options option.Values) *Result {
	return Run(Task{Formula: f, Options: options, Witness: true, Meter: new(work.Meter)})
}

func only(t *testing.T, on ...technique) option.Values {
	return resolved(t, switches(func(t technique) bool { return slices.Contains(on, t) }))
}

func TestLightNeverGrows(t *testing.T) {
	options := resolved(t, option.Settings{"setting": settingLight, "trivial-truth": "false", "trivial-falsity": "false"})
	for seed := range build.Rounds(30, 300) {
		f := circuit(randqbf.Source(seed), 300)
		got := runWith(f, options).Formula
		if got.NumLiterals() > f.NumLiterals() || got.NumClauses() > f.NumClauses() || got.NumVars() > f.NumVars() {
			t.Fatalf("seed %d: %d literals in %d clauses from %d in %d", seed, got.NumLiterals(), got.NumClauses(), f.NumLiterals(), f.NumClauses())
		}
	}
}

func TestFreshNumbersAreUnused(t *testing.T) {
	for _, last := range []int32{9, math.MaxInt32} {
		var b qbf.Builder
		b.Quantify(qbf.Exists, 2)
		b.Quantify(qbf.ForAll, 1)
		b.Quantify(qbf.Exists, 4, last)
		b.Clause(2, 1, 4, last)
		b.Clause(-1, -4, -last)
		f := work.Must(b.Formula())
		got := runWith(f, only(t, expansion)).Formula
		var numbers []int32
		for v := range qbf.Var(got.NumVars()) {
			numbers = append(numbers, got.Number(v.Pos()))
		}
		want := []int32{2, 4, 9, 10, 11}
		if last == math.MaxInt32 {
			want = []int32{2, 4, last, 3, 5}
		}
		if !slices.Equal(numbers, want) {
			t.Errorf("got the variables %v, want %v", numbers, want)
		}
	}
}

// Padding by literals that units falsify and by pure universals sends clauses down the path for long ones.
func TestLongClauses(t *testing.T) {
	for seed := range build.Rounds(200, 10_000) {
		rng := randqbf.Source(seed)
		draft := smallFormula(rng)
		want := oracle.Decide(draft.Formula())
		padding := draft.Bind(qbf.ForAll, longClause*rng.IntN(2))
		for _, v := range draft.Bind(qbf.Exists, longClause) {
			padding = append(padding, v)
			draft.Add(-v)
		}
		for i, clause := range draft.Clauses[:len(draft.Clauses)-longClause] {
			draft.Clauses[i] = slices.Concat(clause, padding[:rng.IntN(2)*len(padding)])
		}
		f := draft.Formula()
		result := runWith(f, only(t, units, pure, reduction))
		got, inner := decide(rng, result.Formula)
		clauses := slices.Collect(f.Clauses())
		for _, l := range result.Witness(got, inner) {
			clauses = assume(clauses, l)
		}
		if got != want || qbf.VerdictOf(wins(f, clauses)) != want {
			t.Fatalf("seed %d: got %v or a witness that loses, want %v", seed, got, want)
		}
	}
}

func TestDeepPrefix(t *testing.T) {
	for _, want := range []qbf.Verdict{qbf.True, qbf.False} {
		if got := runWith(randqbf.Relay(5000, want).Formula(), resolved(t)).Verdict; got != want {
			t.Errorf("got %v, want %v", got, want)
		}
	}
}

func TestHugeClauseTakesLinearWork(t *testing.T) {
	const length = 100_000
	var d randqbf.Draft
	universals, existentials := d.Bind(qbf.ForAll, length), d.Bind(qbf.Exists, length)
	d.Add(slices.Concat(universals, existentials)...)
	for i, e := range existentials {
		d.Add(-e, -universals[i], existentials[(i+1)%length])
		d.Add(e, universals[i], -existentials[(i+2)%length])
	}
	f := d.Formula()
	result := runWith(f, resolved(t, option.Settings{"effort": "20000"}))
	if ticks := result.Counters["ticks"]; ticks > 20_000*ticksPerEffort+50*int64(f.NumLiterals()) {
		t.Errorf("took %d ticks", ticks)
	}
}

func TestStopsPromptly(t *testing.T) {
	f := randqbf.Hard(randqbf.Source(1)).Formula()
	for _, at := range []int64{0, 300_000, 1_000_000, 3_000_000, 10_000_000} {
		meter := new(work.Meter)
		Run(Task{Formula: f, Options: resolved(t), Meter: meter, Stop: func() bool { return meter.Ticks() >= at }})
		if late := meter.Ticks() - at; late < 0 || late > 50*int64(f.NumLiterals()) {
			t.Errorf("told to stop at %d ticks, it ended at %d", at, meter.Ticks())
		}
	}
}

func TestUnwindsThroughTheMeter(t *testing.T) {
	f := randqbf.Hard(randqbf.Source(1)).Formula()
	for want, limits := range map[error]*conformance.Limits{conformance.ErrCancelled: {Checkpoints: 20}, work.ErrMemory: {Bytes: 64 << 10}} {
		err := work.Run(func() { Run(Task{Formula: f, Options: resolved(t), Meter: work.NewMeter(limits)}) })
		if !errors.Is(err, want) {
			t.Errorf("got %v, want %v", err, want)
		}
	}
}

func liveBytes() int64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}

func TestDeclaresItsMemoryAndKeepsOnlyTheResult(t *testing.T) {
	f, host := circuit(randqbf.Source(1), 10_000), new(gauge)
	meter, before, next := work.NewMeter(host), liveBytes(), int64(0)
	stop := func() bool {
		if meter.Ticks() >= next {
			next += 4_000_000
			if live := liveBytes() - before; live > host.held*5/4+1<<19 {
				t.Errorf("holds %d bytes, but declared %d", live, host.held)
			}
		}
		return meter.Ticks() > 15_000_000
	}
	result := Run(Task{Formula: f, Options: resolved(t), Witness: true, Meter: meter, Stop: stop})
	if live := liveBytes() - before; host.held > 2*live || host.held < live/2 {
		t.Errorf("the result holds %d bytes, but %d stay declared", live, host.held)
	}
	runtime.KeepAlive(result)
	runtime.KeepAlive(f)
}
