package ehsp

import (
	"math"
	"math/rand/v2"

	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/qbf"
)

const (
	// surest keeps a warning short of certainty, so that it can be divided out of a product again.
	surest = 1 - 1e-6
	// tiny keeps a quotient finite when its products have underflowed.
	tiny = 1e-200
	// faint is the warning below which a survey says nothing.
	faint = 0.01
	// tolerance is the change in a sweep below which warnings have converged.
	tolerance = 0.01
)

type outcome uint8

const (
	informative outcome = iota
	trivial
	unconverged
	numOutcomes
)

// messages passes warnings on a factor graph. A warning is the chance that a clause needs a literal,
// because all its others are false.
type messages struct {
	*factorGraph
	// neutral makes a universal deaf to warnings: it is not there to satisfy the clauses.
	neutral bool
	// freedom weighs the state of a variable that no clause needs. With 1 the equations are those of survey
	// propagation, and with 0 those of belief propagation.
	freedom float64

	warnings []float32 // by place
	unwarned []float64 // by literal: the chance that no clause needs it
	// For the clause at hand: the chance that each literal is false, and that all before it are.
	falsity, before []float64
}

func newMessages(g *factorGraph, neutral bool, freedom float64) *messages {
	return &messages{
		factorGraph: g, neutral: neutral, freedom: freedom,
		warnings: work.Make[float32](g.meter, g.size),
		unwarned: work.Make[float64](g.meter, 2*len(g.universal)),
		falsity:  work.Make[float64](g.meter, g.longest),
		before:   work.Make[float64](g.meter, g.longest),
	}
}

func (m *messages) randomise(rng *rand.Rand) {
	for _, e := range m.edges {
		m.meter.Tick(1)
		m.warnings[e.place] = rng.Float32() / 2
	}
}

// converge iterates from the warnings as they stand.
func (m *messages) converge(sweeps int) outcome {
	m.meter.Tick(len(m.unwarned) / 8)
	for l := range m.unwarned {
		m.unwarned[l] = 1
	}
	for _, e := range m.edges {
		m.meter.Tick(1)
		m.unwarned[e.lit] *= 1 - float64(m.warnings[e.place])
	}
	for range sweeps {
		var change, strongest float32
		start := uint32(0)
		for _, end := range m.ends {
			change, strongest = m.update(m.edges[start:end], change, strongest)
			start = end
		}
		if strongest < faint {
			return trivial
		}
		if change < tolerance {
			return informative
		}
	}
	return unconverged
}

// update renews the warnings of one clause, and raises the greatest change and warning so far.
func (m *messages) update(clause []edge, change, strongest float32) (float32, float32) {
	m.meter.Tick(1 + len(clause))
	falsity, before, product := m.falsity[:len(clause)], m.before[:len(clause)], 1.0
	for i, e := range clause {
		m.unwarned[e.lit] /= 1 - float64(m.warnings[e.place])
		falsity[i], before[i] = m.chanceFalse(e.lit), product
		product *= falsity[i]
	}
	after := surest
	for i := len(clause) - 1; i >= 0; i-- {
		e := clause[i]
		warning := float32(before[i] * after)
		after *= falsity[i]
		if moved := float32(math.Abs(float64(warning - m.warnings[e.place]))); moved > change {
			change = moved
		}
		if warning > strongest {
			strongest = warning
		}
		m.warnings[e.place] = warning
		m.unwarned[e.lit] *= 1 - float64(warning)
	}
	return change, strongest
}

// chanceFalse is the message of a variable to a clause whose own warning has been divided out.
func (m *messages) chanceFalse(l qbf.Lit) float64 {
	if m.neutral && m.universal[l.Var()] {
		return 0.5
	}
	same, opposite := m.unwarned[l], m.unwarned[l.Not()]
	forced := same * math.Abs(1-m.freedom*opposite) // rounding may take a product past 1
	return forced / (forced + opposite + tiny)
}

// bias is the chance that the clauses force v to be true, less the chance that they force it to be false.
func (m *messages) bias(v qbf.Var) float64 {
	positive, negative := m.unwarned[v.Pos()], m.unwarned[v.Neg()]
	return (negative - positive) / (positive + negative - m.freedom*positive*negative + tiny)
}
