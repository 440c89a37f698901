package abstraction

import (
	"errors"
	"slices"

	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/qbf"
)

const (
	scopeBytes = 512
	// maxHeight keeps the recursion over scopes well inside Go's stack limit.
	maxHeight = 1 << 18
)

var errTooDeep = errors.New("more than 262144 nested blocks")

// forest groups the clauses that inner existentials connect, and holds each group's outermost scope.
type forest struct {
	*solver
	links []clauseID
	tops  []*scope // by the clause that stands for a group
}

// buildScopes builds the scope trees from the innermost block outward, and returns them smallest first.
func (s *solver) buildScopes(miniscope bool) []*scope {
	count := s.formula.NumClauses()
	t := forest{s, work.Make[clauseID](s.meter, count), work.Make[*scope](s.meter, count)}
	if miniscope {
		for c := range t.links {
			t.links[c] = clauseID(c)
		}
	}
	for _, block := range slices.Backward(s.formula.Prefix()) {
		for v := block.First; v < block.End; v++ {
			if block.Quantifier == qbf.Exists {
				t.bindExistential(v, block)
			} else {
				t.bindUniversal(v, block)
			}
		}
	}
	var roots []*scope
	for _, top := range t.tops {
		if top != nil {
			roots = append(roots, top)
		}
	}
	work.Free(s.meter, t.links)
	work.Free(s.meter, t.tops)
	slices.SortStableFunc(roots, func(a, b *scope) int { return a.size - b.size })
	return roots
}

func (t *forest) groupOf(c clauseID) clauseID {
	t.meter.Tick(3)
	for t.links[c] != c {
		t.links[c] = t.links[t.links[c]]
		c = t.links[c]
	}
	return c
}

// enclose returns a scope of the given side around inner, which may be nil or of that side already.
func (t *forest) enclose(inner *scope, side qbf.Quantifier) *scope {
	if inner != nil && inner.side == side {
		return inner
	}
	work.Check(t.meter.Reserve(scopeBytes))
	sc := &scope{side: side}
	if inner != nil {
		sc.adopt(inner)
	}
	if sc.height > maxHeight {
		work.Check(errTooDeep)
	}
	return sc
}

func (sc *scope) adopt(child *scope) {
	sc.children = append(sc.children, child)
	sc.height, sc.size = max(sc.height, child.height+1), sc.size+child.size
}

// bindExistential joins all groups in which v occurs.
func (t *forest) bindExistential(v qbf.Var, block qbf.Block) {
	var sc *scope
	var joined clauseID
	for _, l := range [2]qbf.Lit{v.Pos(), v.Neg()} {
		for _, c := range t.With(l) {
			if group := t.groupOf(c); sc == nil {
				sc, joined = t.enclose(t.tops[group], qbf.Exists), group
			} else if group != joined {
				sc = t.merge(sc, t.tops[group])
				t.links[group], t.tops[group] = joined, nil
			}
			if literals := t.Literals(c); literals[len(literals)-1] == l {
				sc.clauses = work.Append(t.meter, sc.clauses, c)
				sc.size++
			}
		}
	}
	if sc != nil {
		sc.vars, sc.from = work.Append(t.meter, sc.vars, v), block.First
		t.tops[joined] = sc
	}
}

// merge returns one existential scope for sc and the top of another group.
func (t *forest) merge(sc, other *scope) *scope {
	if other == nil {
		return sc
	}
	if other.side == qbf.ForAll {
		sc.adopt(other)
		return sc
	}
	if other.size > sc.size {
		sc, other = other, sc
	}
	sc.vars = work.Append(t.meter, sc.vars, other.vars...)
	sc.clauses = work.Append(t.meter, sc.clauses, other.clauses...)
	sc.children = append(sc.children, other.children...)
	sc.height, sc.size = max(sc.height, other.height), sc.size+other.size
	work.Free(t.meter, other.vars)
	work.Free(t.meter, other.clauses)
	t.meter.Release(scopeBytes)
	return sc
}

// bindUniversal binds v in each group apart, since a universal quantifier distributes over them.
func (t *forest) bindUniversal(v qbf.Var, block qbf.Block) {
	for _, l := range [2]qbf.Lit{v.Pos(), v.Neg()} {
		for _, c := range t.With(l) {
			group := t.groupOf(c)
			sc := t.enclose(t.tops[group], qbf.ForAll)
			if len(sc.vars) == 0 || sc.vars[len(sc.vars)-1] != v {
				sc.vars, sc.from = work.Append(t.meter, sc.vars, v), block.First
			}
			t.tops[group] = sc
		}
	}
}
