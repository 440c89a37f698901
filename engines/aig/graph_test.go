package aig

import (
	"testing"

	"github.com/qrace/qrace/internal/base/build"
	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/internal/testkit/randqbf"
)

func TestRewritingKeepsTheFunction(t *testing.T) {
	for seed := range build.Rounds(500, 50_000) {
		rng, meter := randqbf.Source(seed), new(work.Meter)
		tables := []uint16{0xffff, 0xaaaa, 0xcccc, 0xf0f0, 0xff00}
		table := func(e edge) uint16 { return tables[e.Var()] ^ -uint16(e&1) }
		g := graph{meter: meter, vertices: work.Make[vertex](meter, len(tables)), firstGate: node(len(tables)), limit: 1000}
		g.rehash()
		for range 100 {
			a, b := edge(rng.IntN(2*len(tables))), edge(rng.IntN(2*len(tables)))
			result := g.and(a, b)
			if n := node(len(tables)); n < g.end() {
				left, right := g.operands(n)
				tables = append(tables, table(left)&table(right))
			}
			if table(result) != table(a)&table(b) || g.and(b, a) != result {
				t.Fatalf("seed %d: %d and %d gave %d", seed, a, b, result)
			}
		}
	}
}
