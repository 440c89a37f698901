package learning

import (
	"slices"
	"testing"

	"github.com/qrace/qrace/internal/base/build"
	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/internal/testkit/oracle"
	"github.com/qrace/qrace/internal/testkit/randqbf"
	"github.com/qrace/qrace/qbf"
)

func TestSimplifyKeepsVerdict(t *testing.T) {
	removed := 0
	for seed := range build.Rounds(250, 30_000) {
		draft := randqbf.Small(randqbf.Source(seed))
		f, meter := draft.Formula(), new(work.Meter)
		m := NewMatrix(meter, f)
		m.Simplify(meter, qbf.Unknown)
		if got, want := oracle.Decide(withClauses(f, clausesOf(m))), oracle.Decide(f); got != want {
			t.Fatalf("seed %d: %v after simplification, want %v\n%v", seed, got, want, draft)
		}
		removed += f.NumClauses() - m.NumClauses()
	}
	needSome(t, "removed clauses", removed)
}

// isBlocked is the definition: every resolvent on l is a tautology in l's block or an outer one.
func isBlocked(m *Matrix, gone []bool, c int, l qbf.Lit) bool {
	opposes := func(k qbf.Lit) bool {
		return k != l.Not() && m.Depth(k.Var()) <= m.Depth(l.Var()) && slices.Contains(m.Clause(c), k.Not())
	}
	for other := range m.NumClauses() {
		if !gone[other] && slices.Contains(m.Clause(other), l.Not()) && !slices.ContainsFunc(m.Clause(other), opposes) {
			return false
		}
	}
	return m.Quantifier(l.Var()) == qbf.Exists
}

func eliminated(f *qbf.Formula) *eliminator {
	meter := new(work.Meter)
	m := NewMatrix(meter, f)
	e := newEliminator(meter, m, m.Depth)
	e.considerAll()
	e.eliminate()
	return e
}

func TestEliminatorRemovesExactlyTheBlockedClauses(t *testing.T) {
	blocked := 0
	for seed := range build.Rounds(150, 30_000) {
		draft := randqbf.Small(randqbf.Source(seed))
		f := draft.Formula()
		e := eliminated(f)
		m, gone := e.matrix, make([]bool, f.NumClauses())
		for _, b := range e.blocked {
			if !isBlocked(m, gone, int(b.clause), b.on) {
				t.Fatalf("seed %d: clause %d is not blocked on %v\n%v", seed, b.clause, b.on, draft)
			}
			gone[b.clause] = true
			blocked++
		}
		var rest [][]qbf.Lit
		for c, clause := range clausesOf(m) {
			if gone[c] {
				continue
			}
			rest = append(rest, clause)
			for _, l := range clause {
				if len(e.With(l.Not())) <= tracked && isBlocked(m, gone, c, l) {
					t.Fatalf("seed %d: clause %d is still blocked on %v\n%v", seed, c, l, draft)
				}
			}
		}
		if got, want := oracle.Decide(withClauses(f, rest)), oracle.Decide(f); got != want {
			t.Fatalf("seed %d: %v without the blocked clauses, want %v\n%v", seed, got, want, draft)
		}
	}
	needSome(t, "blocked clauses", blocked)
}

// The only partner of the first clause comes last, on either side of the end of the mask.
func TestEliminatorCountsPartnersBeyondItsMask(t *testing.T) {
	for others := tracked - 2; others <= tracked+2; others++ {
		var draft randqbf.Draft
		u, x := draft.Bind(qbf.ForAll, 1)[0], draft.Bind(qbf.Exists, 1)[0]
		draft.Add(u, x)
		for range others {
			draft.Add(-u, -x)
		}
		draft.Add(u, -x)
		if e := eliminated(draft.Formula()); e.gone[0] || e.gone[others+1] {
			t.Errorf("with %d clauses between them, one of two partners is gone", others)
		}
	}
}
