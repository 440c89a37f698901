package plan

import (
	"cmp"
	"math"
	"time"

	"github.com/qrace/qrace/internal/solver/propositional"
)

// The weights divide a share of 1.
const (
	// MeasuringShare is large, because most racers wait for it.
	MeasuringShare = 2
	// preprocessingShare is the preprocessor's opening.
	preprocessingShare = 0.5
	// It always keeps leastPreprocessing, since later forms wait for it and it decides some formulas at once.
	leastPreprocessing = 0.05
	// On a large formula it keeps LargeFactor times the rest too.
	LargeFactor = 2
	// satShare is that of the SAT core on a form without universals.
	satShare = 2
)

// Claim is what a racer's share is worked out from.
type Claim struct {
	// Fixed is a share as it stands.
	Fixed float64
	// Opening is a share that stands until the model has spoken.
	Opening float64
	// Spurt is a share that stands during the head start of a session's last winner.
	Spurt float64
	// Weight counts only against the other weights: together they divide the model's part of the time.
	Weight Weight
}

// Entry is one racer of a plan.
type Entry struct {
	Racer
	Claim
	// Seed is added to the race's.
	Seed uint64
	// Why says in words where a fixed claim comes from.
	Why string
	// Estimate, if the model has spoken, gives the weight anew as the racer goes on.
	Estimate *Estimate
}

// Absorb makes the entry stand for its twin too. Of two estimates the first holds.
func (e *Entry) Absorb(twin Entry) {
	e.Fixed, e.Spurt, e.Why = e.Fixed+twin.Fixed, e.Spurt+twin.Spurt, cmp.Or(e.Why, twin.Why)
	if e.Estimate == nil && twin.Estimate != nil {
		e.Estimate, e.Opening = twin.Estimate, 0
	}
}

// Opener returns the racer that starts on a form while it is measured, so that easy formulas never wait.
func Opener(form Form, isPropositional bool, modelPart float64) Entry {
	if isPropositional {
		return Entry{Racer: Racer{Engine: propositional.Name, Form: form}, Claim: Claim{Fixed: satShare * modelPart}, Why: "no universals"}
	}
	// This weight is all there is at first, and nothing once the model has spoken.
	return Entry{Racer: Racer{Engine: "expansion", Form: form}, Claim: Claim{Weight: Weight{1e-9, 1e-9}}}
}

// MakerClaim returns the claim of the preprocessor, before the form that it reads is measured.
func MakerClaim(modelPart float64) Claim {
	return Claim{Fixed: leastPreprocessing * modelPart, Opening: (preprocessingShare - leastPreprocessing) * modelPart}
}

// Floor is the share that each of the model's racers gets beyond its weight. The longer a race goes
// undecided, the more likely it is that the model misjudged the formula, so the floor rises. It stops
// where all floors together have a fifth of the time, so that the best chances keep their lead in a long race.
func Floor(elapsed time.Duration) float64 {
	return min(0.002*math.Sqrt(1+elapsed.Seconds()), 0.01)
}

// doubt is the part of the time that the blind weights divide. A race that the features have
// not settled within a second or so is likely to be on an unfamiliar formula.
func doubt(elapsed time.Duration) float64 { return 0.3 * elapsed.Seconds() / (1 + elapsed.Seconds()) }

// Shares returns the share of each claim, when the model has the given part of the time.
func Shares(claims []Claim, modelPart float64, elapsed time.Duration) []float64 {
	var total Weight
	for _, c := range claims {
		total.Informed += c.Weight.Informed
		total.Blind += c.Weight.Blind
	}
	shares, blindPart := make([]float64, len(claims)), doubt(elapsed)
	for i, c := range claims {
		if shares[i] = c.Fixed + c.Opening + c.Spurt; c.Weight.Informed > 0 {
			chance := (1-blindPart)*c.Weight.Informed/total.Informed + blindPart*c.Weight.Blind/total.Blind
			shares[i] += modelPart * (chance + Floor(elapsed))
		}
	}
	return shares
}
