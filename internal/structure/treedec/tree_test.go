package treedec

import (
	"maps"
	"math"
	"slices"
	"testing"

	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/internal/testkit/randqbf"
	"github.com/qrace/qrace/qbf"
)

// checkTree builds the bags, holds them to the definition of a tree decomposition, and returns the width.
func checkTree(t *testing.T, f *qbf.Formula, tree Tree) (width int) {
	t.Helper()
	children, first := make([][]int, len(tree)), make([]int, len(tree))
	bags, removed, clauses := make([]map[qbf.Var]bool, len(tree)), map[qbf.Var]bool{}, map[int]bool{}
	for at, node := range tree {
		bags[at], first[at] = map[qbf.Var]bool{}, at
		for _, child := range slices.Backward(children[at]) {
			if child != first[at]-1 {
				t.Fatalf("the subtree of %d is no run of nodes", at)
			}
			first[at] = first[child]
			maps.Copy(bags[at], bags[child])
		}
		if len(node.Removed) > 0 && len(children[at]) != 1 {
			t.Fatalf("node %d removes variables, but has %d children", at, len(children[at]))
		}
		for _, v := range node.Removed {
			if removed[v] {
				t.Fatalf("%d is removed twice", v)
			}
			removed[v] = true
			delete(bags[at], v)
		}
		for _, c := range node.Clauses {
			clauses[int(c)] = true
			for _, l := range f.Clause(int(c)) {
				bags[at][l.Var()] = true
			}
		}
		width = max(width, len(bags[at])-1)
		if at < len(tree)-1 {
			children[node.Parent] = append(children[node.Parent], at)
		}
	}
	// A variable that turns up outside the subtree that removes it reaches the root.
	if root := len(tree) - 1; len(bags[root]) > 0 || first[root] != 0 || len(removed) != f.NumVars() || len(clauses) != f.NumClauses() {
		t.Fatalf("the root has the bag %v, after %d variables and %d clauses", bags[root], len(removed), len(clauses))
	}
	return width
}

func TestHugeNestedBagsMerge(t *testing.T) {
	const extra = 100
	var d randqbf.Draft
	long := d.Bind(qbf.Exists, hugeBag+extra)
	d.Add(long...)
	for i, pendant := range d.Bind(qbf.Exists, extra) {
		d.Add(long[i], pendant)
	}
	f := d.Formula()
	order := Order(new(work.Meter), f, Request{Budget: math.MaxInt64})
	tree := Decompose(new(work.Meter), f, order.Vars)
	largest := slices.MaxFunc(tree, func(a, b Node) int { return len(a.Removed) - len(b.Removed) })
	if width := checkTree(t, f, tree); width != order.Width || len(largest.Removed) != extra+1 {
		t.Errorf("width %d, and at most %d variables go at once", width, len(largest.Removed))
	}
}

func TestMoreTriesFindSmallerBags(t *testing.T) {
	improved := 0
	for seed := range 10 {
		f, request := banded(randqbf.Source(seed), 100, 150, 30), Request{Heuristic: MinDegree, Budget: math.MaxInt64}
		one, many := Best(new(work.Meter), f, request, 1, math.MaxInt64), Best(new(work.Meter), f, request, 10, math.MaxInt64)
		if many.bulk > one.bulk {
			t.Fatalf("seed %d: ten tries give %v, one gives %v", seed, many.bulk, one.bulk)
		}
		if many.Width < one.Width {
			improved++
		}
	}
	if improved == 0 {
		t.Error("no width improved")
	}
}

func TestDrawTogetherShortensEdges(t *testing.T) {
	rng := randqbf.Source(1)
	f := banded(rng, 100, 300, 5)
	place := rng.Perm(f.NumVars())
	span := func() (sum int) {
		for clause := range f.Clauses() {
			for _, l := range clause {
				sum += max(place[l.Var()]-place[clause[0].Var()], place[clause[0].Var()]-place[l.Var()])
			}
		}
		return sum
	}
	before, line := span(), make([]qbf.Var, len(place))
	for v, at := range place {
		line[at] = qbf.Var(v)
	}
	DrawTogether(new(work.Meter), len(line), line, f.Clauses(), math.MaxInt64)
	for at, v := range line {
		place[v] = at
	}
	if after := span(); 3*after > before {
		t.Errorf("the edges span %d, against %d before", after, before)
	}
}
