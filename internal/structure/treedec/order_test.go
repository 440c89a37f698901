package treedec

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/qrace/qrace/internal/base/build"
	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/internal/testkit/randqbf"
	"github.com/qrace/qrace/qbf"
)

// plainGraph is the primal graph by its definition.
type plainGraph []map[qbf.Var]bool

func newPlainGraph(f *qbf.Formula) plainGraph {
	g := make(plainGraph, f.NumVars())
	for v := range g {
		g[v] = map[qbf.Var]bool{}
	}
	for clause := range f.Clauses() {
		for i, a := range clause {
			for _, b := range clause[:i] {
				g[a.Var()][b.Var()], g[b.Var()][a.Var()] = true, true
			}
		}
	}
	return g
}

func (g plainGraph) missing(v qbf.Var) (pairs [][2]qbf.Var) {
	for a := range g[v] {
		for b := range g[v] {
			if a < b && !g[a][b] {
				pairs = append(pairs, [2]qbf.Var{a, b})
			}
		}
	}
	return pairs
}

func (g plainGraph) eliminate(v qbf.Var) {
	for _, pair := range g.missing(v) {
		g[pair[0]][pair[1]], g[pair[1]][pair[0]] = true, true
	}
	for u := range g[v] {
		delete(g[u], v)
	}
}

// banded returns a formula whose clauses each lie within a band of variables.
func banded(rng *rand.Rand, vars, clauses, band int) *qbf.Formula {
	var d randqbf.Draft
	for q := qbf.Exists; len(d.Quantifiers) < vars; q = q.Opponent() {
		d.Bind(q, 1+rng.IntN(vars-len(d.Quantifiers)))
	}
	for range clauses {
		clause, base := make([]int32, rng.IntN(5)), rng.IntN(vars)
		for i := range clause {
			clause[i] = int32(1 + (base+rng.IntN(band))%vars)
		}
		d.Add(clause...)
	}
	return d.Formula()
}

// ledger is a host that counts the memory in use.
type ledger struct{ bytes int64 }

func (*ledger) Checkpoint() error           { return nil }
func (l *ledger) Reserve(bytes int64) error { l.bytes += bytes; return nil }
func (l *ledger) Release(bytes int64)       { l.bytes -= bytes }

// checkOrder replays an order, and holds every stride-th greedy choice against all its rivals.
func checkOrder(t *testing.T, f *qbf.Formula, request Request, stride int) Ordering {
	t.Helper()
	var memory ledger
	got := Order(work.NewMeter(&memory), f, request)
	if distinct := slices.Compact(slices.Sorted(slices.Values(got.Vars))); len(distinct) != f.NumVars() {
		t.Fatalf("%+v: %v is no permutation", request, got.Vars)
	}
	if memory.bytes != int64(4*f.NumVars()) {
		t.Fatalf("%+v: %d bytes stay declared for %d variables", request, memory.bytes, f.NumVars())
	}
	g, width := newPlainGraph(f), 0
	cost := func(v qbf.Var) int {
		penalty := 0
		for u := range g[v] {
			if f.Depth(u) > f.Depth(v) {
				penalty += request.Patience
			}
		}
		if request.Heuristic == MinFill {
			return penalty + len(g.missing(v))
		}
		return penalty + len(g[v])
	}
	for i, v := range got.Vars {
		if request.InsideOut && i > 0 && f.Depth(v) > f.Depth(got.Vars[i-1]) {
			t.Fatalf("%+v: step %d goes inwards", request, i)
		}
		if got.Exact && request.Heuristic != MCS && i%stride == 0 {
			for _, rival := range got.Vars[i:] {
				if (!request.InsideOut || f.Depth(rival) == f.Depth(v)) && cost(rival) < cost(v) {
					t.Fatalf("%+v: step %d takes %d, though %d is cheaper", request, i, v, rival)
				}
			}
		}
		width = max(width, len(g[v]))
		g.eliminate(v)
	}
	if got.Width != width {
		t.Fatalf("%+v: width %d, want %d", request, got.Width, width)
	}
	return got
}

func requests(budget int64) (all []Request) {
	for _, heuristic := range []Heuristic{MinFill, MinDegree, MCS} {
		all = append(all, Request{Heuristic: heuristic, Budget: budget}, Request{Heuristic: heuristic, InsideOut: true, Budget: budget})
	}
	return all
}

func TestOrdersMatchTheirDefinitions(t *testing.T) {
	for seed := range build.Rounds(150, 5000) {
		rng := randqbf.Source(seed)
		vars := 1 + rng.IntN(30)
		f := banded(rng, vars, rng.IntN(2*vars), 1+rng.IntN(vars))
		for _, request := range requests(math.MaxInt64) {
			request.Patience, request.Seed = rng.IntN(3), rng.Uint64N(3)
			if !checkOrder(t, f, request, 1).Exact {
				t.Fatalf("seed %d, %+v: not exact", seed, request)
			}
			request.Budget = rng.Int64N(1500)
			order := checkOrder(t, f, request, 1)
			if width := checkTree(t, f, Decompose(new(work.Meter), f, order.Vars)); width != order.Width {
				t.Fatalf("seed %d, %+v: the tree has width %d, want %d", seed, request, width, order.Width)
			}
		}
	}
}

func TestListsGiveWayToTheMatrix(t *testing.T) {
	f := banded(randqbf.Source(1), 2*matrixVertices, 5*matrixVertices, 12)
	for _, request := range requests(math.MaxInt64)[:4] {
		checkOrder(t, f, request, 1500)
	}
}

func TestMCSRanksTheVertexWithMostRankedNeighbours(t *testing.T) {
	for seed := range build.Rounds(100, 5000) {
		f := banded(randqbf.Source(seed), 25, 40, 25)
		order := Order(new(work.Meter), f, Request{Heuristic: MCS, Budget: math.MaxInt64}).Vars
		g, ranked := newPlainGraph(f), make([]int, f.NumVars())
		for i, v := range slices.Backward(order) {
			if slices.ContainsFunc(order[:i], func(rival qbf.Var) bool { return ranked[rival] > ranked[v] }) {
				t.Fatalf("seed %d: %d is ranked too early in %v", seed, v, order)
			}
			for u := range g[v] {
				ranked[u]++
			}
		}
		slices.SortStableFunc(order, func(a, b qbf.Var) int { return f.Depth(b) - f.Depth(a) })
		if got := Order(new(work.Meter), f, Request{Heuristic: MCS, InsideOut: true, Budget: math.MaxInt64}).Vars; !slices.Equal(got, order) {
			t.Fatalf("seed %d: inside out is %v, want %v", seed, got, order)
		}
	}
}

func TestHugeClausesAndHubsTakeLinearWork(t *testing.T) {
	const n = 100_000
	var clause, star randqbf.Draft
	clause.Add(clause.Bind(qbf.Exists, n)...)
	for _, leaf := range star.Bind(qbf.Exists, n)[1:] {
		star.Add(1, leaf)
	}
	for width, f := range map[int]*qbf.Formula{n - 1: clause.Formula(), 1: star.Formula(), 0: new(qbf.Formula)} {
		for _, request := range requests(math.MaxInt64) {
			var meter work.Meter
			if got := Order(&meter, f, request); got.Width != width || !got.Exact || meter.Ticks() > 200*n {
				t.Errorf("%+v: width %d in %d ticks, want %d", request, got.Width, meter.Ticks(), width)
			}
		}
	}
}

func TestBudgetBoundsTheWork(t *testing.T) {
	const allowed = 100_000
	f := banded(randqbf.Source(1), 10_000, 50_000, 10_000)
	for _, request := range requests(allowed) {
		var meter work.Meter
		if Order(&meter, f, request).Exact || meter.Ticks() > int64(allowed+15*f.NumLiterals()) {
			t.Errorf("%+v: took %d ticks for %d literals", request, meter.Ticks(), f.NumLiterals())
		}
	}
}
