package plan

import (
	"math"
	"testing"
	"time"

	"github.com/qrace/qrace/features"
	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/internal/structure/views"
	"github.com/qrace/qrace/internal/testkit/randqbf"
	"github.com/qrace/qrace/qbf"
)

func racerNamed(name string) (r Racer) {
	work.Check(r.UnmarshalText([]byte(name)))
	return r
}

func TestARacerEntersOnlyWhereItSuits(t *testing.T) {
	probe := func(width int, method features.Method, isNearInput bool) Probe {
		return Probe{Features: features.Features{Universals: 1, Treewidth: width, TreewidthMethod: method}, IsNearInput: isNearInput}
	}
	for _, c := range []struct {
		racer string
		Probe
		suits bool
	}{
		{"dynqbf/read", probe(150, features.MinFill, true), true},
		{"dynqbf/read", probe(151, features.MinFill, true), false},
		{"dynqbf/read", probe(9000, features.Partial, true), true},
		{"qbdd/read", probe(9000, features.MinFill, true), true},
		{"expansion/light", probe(5, features.MinFill, true), false},
		{"expansion/light", probe(5, features.MinFill, false), true},
		{"qcdcl/light/dependencies=learned", probe(5, features.MinFill, true), true},
		{"expansion/heavy", probe(5, features.MinFill, true), true},
		{"expansion/heavy", Probe{}, false},
		{"preprocess/heavy", Probe{IsNearInput: true}, true},
	} {
		if got := racerNamed(c.racer).Suits(c.Probe); got != c.suits {
			t.Errorf("%s on %+v: %v", c.racer, c.Probe, got)
		}
	}
}

func TestAnEliminationThatIsNearlyDoneHasACauseUntilItGrows(t *testing.T) {
	var trace Trace
	wide := Probe{Features: features.Features{InsideOutWidth: 500}}
	caseAt := func(done, size float64) Case {
		trace.Add(Reading{Progress: work.Progress{Done: done, Size: size}})
		return racerNamed("aig/read").CaseOn(wide, &trace)
	}
	for k := range 10 {
		if got := caseAt(0.01*float64(k), 100); got != NoCase {
			t.Errorf("at the start: %v", got)
		}
	}
	if near, grown := caseAt(0.9, 120), caseAt(0.91, 400); near != Cause || grown != NoCase {
		t.Errorf("%v near the end, and %v once it has grown", near, grown)
	}
}

// Every third inner variable is an and-gate, which a sample at a fixed stride could miss.
func TestGatesAreCountedAlikeAtAnySize(t *testing.T) {
	for _, gates := range []int{1000, 200_000} {
		var d randqbf.Draft
		all, inner := d.Bind(qbf.ForAll, 1)[0], d.Bind(qbf.Exists, 3*gates)
		for i := 0; i < len(inner); i += 3 {
			out, a, b := inner[i], inner[i+1], inner[i+2]
			d.Add(-out, a)
			d.Add(-out, b)
			d.Add(out, -a, -b)
			for _, x := range []int32{a, b} {
				d.Add(x, all, inner[(i+4)%len(inner)])
				d.Add(-x, -all, -inner[(i+8)%len(inner)])
			}
		}
		f := d.Formula()
		p := Measure(new(work.Meter), views.Private(f), f, time.Millisecond)
		if math.Abs(p.GateRatio-1.0/3) > 0.03 || math.Abs(float64(p.InnermostInputs)/float64(2*gates)-1) > 0.05 || !p.IsNearInput {
			t.Errorf("%d gates: %+v", gates, p)
		}
	}
}
