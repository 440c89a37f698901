package race

import (
	"math"
	"testing"

	"github.com/qrace/qrace/internal/base/option"
	"github.com/qrace/qrace/internal/race/plan"
)

func TestPreprocessingGetsTheShareOfThoseWhoWaitForIt(t *testing.T) {
	racer := func(form plan.Form, share float64) plan.Entry {
		return plan.Entry{Racer: plan.Racer{Form: form}, Claim: plan.Claim{Fixed: share}}
	}
	o := LineUp{ModelPart: 0.25, Fixed: []plan.Entry{racer(plan.AsRead, 0.5), racer(plan.Light, 0.25)}}
	for form, want := range map[plan.Form]float64{plan.Gentle: 0.3125, plan.Light: 0.3125, plan.Heavy: 0.0625} {
		if got := o.maker(form); math.Abs(got.Fixed+got.Opening-want) > 1e-9 || got.Guarantee.Least == 0 {
			t.Errorf("%s: got %v, want %v", form, got, want)
		}
	}
}

func TestASettingEndsTheChainOfForms(t *testing.T) {
	for _, want := range plan.Forms()[1:] {
		setup := NewSetup(nil, nil)
		setup.Settings[plan.Preprocessor] = option.Settings{"setting": string(want)}
		if got := setup.LineUp(nil, 1).last; got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
