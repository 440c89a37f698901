package plan

import (
	"math"
	"time"

	"github.com/qrace/qrace/internal/solver/propositional"
)

// Measuring and preprocessing come before the engines that they serve, so their shares are large
// beside the engines', which add up to about 1.
const (
	MeasuringShare     = 2
	PreprocessingShare = 0.5
	// satShare is that of the SAT core on a form without universals.
	satShare = 2
)

// Claim is what a racer's share is worked out from.
type Claim struct {
	// Fixed is a share as it stands.
	Fixed float64
	// Weight counts only against the other weights: together they divide the model's part of the time.
	Weight float64
}

// Add returns the claim of a racer that stands for two.
func (c Claim) Add(other Claim) Claim { return Claim{c.Fixed + other.Fixed, c.Weight + other.Weight} }

// Entry is one racer of a plan.
type Entry struct {
	Racer
	Claim
	// Seed is added to the race's.
	Seed uint64
	// Why says in words where the claim comes from.
	Why string
}

// Opener returns the racer that starts on a form while it is measured, so that easy formulas never wait.
func Opener(form Form, isPropositional bool, modelPart float64) Entry {
	if isPropositional {
		return Entry{Racer: Racer{Engine: propositional.Name, Form: form}, Claim: Claim{Fixed: satShare * modelPart}, Why: "no universals"}
	}
	// This weight is all there is at first, and nothing once the model has spoken.
	return Entry{Racer: Racer{Engine: "expansion", Form: form}, Claim: Claim{Weight: 1e-9}}
}

// Floor is the share that each of the model's racers gets beyond its weight. The longer a race goes
// undecided, the more likely it is that the model misjudged the formula, so the floor rises.
func Floor(elapsed time.Duration) float64 {
	return min(0.002*math.Sqrt(1+elapsed.Seconds()), 0.05)
}

// Shares returns the share of each claim, when the model has the given part of the time.
func Shares(claims []Claim, modelPart float64, elapsed time.Duration) []float64 {
	total := 0.0
	for _, c := range claims {
		total += c.Weight
	}
	shares := make([]float64, len(claims))
	for i, c := range claims {
		if shares[i] = c.Fixed; c.Weight > 0 {
			shares[i] += modelPart * (c.Weight/total + Floor(elapsed))
		}
	}
	return shares
}
