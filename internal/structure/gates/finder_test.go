package gates

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/qrace/qrace/internal/base/build"
	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/internal/testkit/randqbf"
	"github.com/qrace/qrace/qbf"
)

const numVars = 6

func (g Gate) holds(isTrue func(qbf.Lit) bool) bool {
	in := g.Inputs
	switch g.Kind {
	case And:
		return isTrue(g.Output) == !slices.ContainsFunc(in, func(l qbf.Lit) bool { return !isTrue(l) })
	case Xor:
		return isTrue(g.Output) == (isTrue(in[0]) != isTrue(in[1]))
	default:
		return isTrue(g.Output) == (isTrue(in[0]) && isTrue(in[1]) || !isTrue(in[0]) && isTrue(in[2]))
	}
}

func (g Gate) normal() bool {
	return (g.Kind == Ite || slices.IsSorted(g.Inputs)) && (g.Kind == And || g.Inputs[0].Positive() && g.Inputs[1].Positive())
}

// planted returns a gate's clauses among random ones that hold its variable.
func planted(rng *rand.Rand, kind Kind) (qbf.Var, [][]qbf.Lit) {
	var lits []qbf.Lit
	for _, v := range rng.Perm(numVars) {
		lits = append(lits, qbf.Var(v).Lit(rng.IntN(2) == 0))
	}
	o, a, b, c := lits[0], lits[1], lits[2], lits[3]
	clauses := [][]qbf.Lit{{o.Not(), a}, {o.Not(), b}, {o.Not(), c}, {o, a.Not(), b.Not(), c.Not()}}
	if kind == Xor {
		c = b.Not()
	}
	if kind != And {
		clauses = [][]qbf.Lit{{o.Not(), a.Not(), b}, {o, a.Not(), b.Not()}, {o.Not(), a, c}, {o, a, c.Not()}}
	}
	for range rng.IntN(8) {
		clause := []qbf.Lit{o ^ qbf.Lit(rng.IntN(2))}
		for _, i := range rng.Perm(numVars - 1)[:rng.IntN(4)] {
			clause = append(clause, lits[1+i]^qbf.Lit(rng.IntN(2)))
		}
		clauses = append(clauses, clause)
	}
	for _, clause := range clauses {
		slices.Sort(clause)
	}
	rng.Shuffle(len(clauses), func(i, j int) { clauses[i], clauses[j] = clauses[j], clauses[i] })
	return o.Var(), clauses
}

func TestFindsPlantedGatesAndOnlyTrueOnes(t *testing.T) {
	finder := NewFinder(new(work.Meter))
	for seed := range build.Rounds(3000, 100_000) {
		kind, found := Kind(seed%3), false
		v, clauses := planted(randqbf.Source(seed), kind)
		for gate := range finder.Gates(v, clauses) {
			found = found || gate.Kind == kind
			for values := range 1 << numVars {
				isTrue := func(l qbf.Lit) bool { return (values>>l.Var()&1 == 1) == l.Positive() }
				violated := slices.ContainsFunc(gate.Clauses, func(place int) bool { return !slices.ContainsFunc(clauses[place], isTrue) })
				if gate.Output.Var() != v || !gate.normal() || gate.holds(isTrue) == violated {
					t.Fatalf("seed %d: %+v is not what its clauses in %v say", seed, gate, clauses)
				}
			}
		}
		if !found {
			t.Fatalf("seed %d: no gate of kind %d in %v", seed, kind, clauses)
		}
	}
}
