package randqbf

import (
	"math/rand/v2"
	"slices"

	"github.com/qrace/qrace/internal/testkit/oracle"
	"github.com/qrace/qrace/qbf"
)

// generator holds a draft whose prefix and gates are made, and draws constraints over it.
type generator struct {
	Draft
	rng          *rand.Rand
	existentials []int32
	window       int // a clause's variables lie this close together
}

// Small returns a formula of at most 16 variables, within reach of the oracle. Most stand one clause
// from changing their verdict, where a faulty rule is most likely to show. Some are cut from the
// families of package gen.
func Small(rng *rand.Rand) Draft {
	if rng.IntN(6) == 0 {
		g := generator{Draft: smallFamily(rng), rng: rng}
		return g.cutAtThreshold(0, oracle.Decide)
	}
	vars := 6 + rng.IntN(11)
	if rng.IntN(10) == 0 {
		vars = rng.IntN(6)
	}
	g := newGenerator(rng, vars)
	if vars == 0 {
		return Draft{Clauses: make([][]int32, rng.IntN(2))}
	}
	return g.nearThreshold(8*vars, oracle.Decide)
}

// Large returns a formula of the given size that stands one clause from changing the verdict of decide.
func Large(rng *rand.Rand, vars int, decide func(*qbf.Formula) qbf.Verdict) Draft {
	g := newGenerator(rng, vars)
	g.window = 8 + rng.IntN(40)
	return g.nearThreshold(4*vars, decide)
}

func newGenerator(rng *rand.Rand, vars int) *generator {
	g := &generator{rng: rng, window: vars}
	if rng.IntN(4) == 0 {
		g.window = min(vars, 4+rng.IntN(4))
	}
	gates := 0
	if vars > 4 && rng.IntN(3) > 0 {
		gates = 1 + rng.IntN(vars*2/3)
	}
	q := qbf.Quantifier(rng.IntN(2))
	longestBlock := 1 + rng.IntN(1+(vars-gates)/2)
	for len(g.Quantifiers) < vars-gates {
		size := min(1+rng.IntN(longestBlock), vars-gates-len(g.Quantifiers))
		if last := len(g.Quantifiers)+size == vars-gates; last && gates == 0 && rng.IntN(8) > 0 {
			q = qbf.Exists
		}
		g.Bind(q, size)
		if q == qbf.Exists && gates > 1 && len(g.Quantifiers) > 2 && rng.IntN(3) == 0 {
			g.gate()
			gates--
		}
		q = q.Opponent()
	}
	for range gates {
		g.gate()
	}
	for i, q := range g.Quantifiers {
		if q == qbf.Exists {
			g.existentials = append(g.existentials, int32(i+1))
		}
	}
	return g
}

func (g *generator) signed(v int32) int32 { return v * int32(1-2*g.rng.IntN(2)) }

// gate defines a new innermost variable from earlier ones, sometimes in one direction only.
func (g *generator) gate() {
	input := func() int32 { return g.signed(1 + g.rng.Int32N(int32(len(g.Quantifiers)))) }
	a, b, c := input(), input(), input()
	out := g.signed(g.Bind(qbf.Exists, 1)[0])
	var implied, implying [][]int32
	switch g.rng.IntN(8) {
	case 0, 1:
		implied, implying = [][]int32{{-out, a, b}, {-out, -a, -b}}, [][]int32{{out, -a, b}, {out, a, -b}}
	case 2:
		implied, implying = [][]int32{{-out, -a, b}, {-out, a, c}}, [][]int32{{out, -a, -b}, {out, a, -c}}
	case 3:
		implied, implying = [][]int32{{-out, a}}, [][]int32{{out, -a}}
	case 4:
		implied, implying = [][]int32{{-out, a}, {-out, b}, {-out, c}}, [][]int32{{out, -a, -b, -c}}
	default:
		implied, implying = [][]int32{{-out, a}, {-out, b}}, [][]int32{{out, -a, -b}}
	}
	g.Clauses = append(g.Clauses, implied...)
	if g.rng.IntN(6) > 0 {
		g.Clauses = append(g.Clauses, implying...)
	}
}

// constraint draws a clause. It nearly always holds an existential, since it is otherwise false outright.
func (g *generator) constraint(width int) []int32 {
	vars := len(g.Quantifiers)
	anchor := int32(1 + g.rng.IntN(vars))
	if len(g.existentials) > 0 && g.rng.IntN(200) > 0 {
		anchor = g.existentials[g.rng.IntN(len(g.existentials))]
	}
	clause := []int32{g.signed(anchor)}
	if g.rng.IntN(40) == 0 {
		return clause
	}
	window := min(g.window, vars)
	from := min(max(int(anchor)-1-g.rng.IntN(window), 0), vars-window)
	for range width - 1 + g.rng.IntN(2) {
		v := int32(1 + from + g.rng.IntN(window))
		if g.rng.IntN(10) == 0 {
			v = int32(1 + g.rng.IntN(vars))
		}
		clause = append(clause, g.signed(v))
	}
	return clause
}

// nearThreshold adds constraints, and keeps those up to the threshold.
func (g *generator) nearThreshold(constraints int, decide func(*qbf.Formula) qbf.Verdict) Draft {
	trueUpTo, width := len(g.Clauses), 2+g.rng.IntN(4)
	for range constraints {
		g.Clauses = append(g.Clauses, g.constraint(width))
	}
	return g.cutAtThreshold(trueUpTo, decide)
}

// cutAtThreshold finds the clause that first makes the formula false, and stops before or after it.
func (g *generator) cutAtThreshold(trueUpTo int, decide func(*qbf.Formula) qbf.Verdict) Draft {
	falseFrom := len(g.Clauses)
	for falseFrom-trueUpTo > 1 {
		middle := (trueUpTo + falseFrom) / 2
		if decide(Draft{g.Quantifiers, g.Clauses[:middle]}.Formula()) == qbf.True {
			trueUpTo = middle
		} else {
			falseFrom = middle
		}
	}
	clauses := slices.Clone(g.Clauses[:trueUpTo+g.rng.IntN(2)])
	if g.rng.IntN(2) == 0 {
		g.rng.Shuffle(len(clauses), func(i, j int) { clauses[i], clauses[j] = clauses[j], clauses[i] })
	}
	return Draft{g.Quantifiers, clauses}
}
