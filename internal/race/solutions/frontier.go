package solutions

import (
	"slices"

	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/qbf"
)

// region is the assignments that have all its fixed literals and satisfy all its blocking clauses.
// Each clause is the negation of a reported cube. Those cubes are pairwise disjoint, and none
// contradicts a fixed literal.
type region struct {
	fixed    []qbf.Lit
	blocking [][]qbf.Lit
	literals int // in blocking
}

// frontier is disjoint regions that hold exactly the solutions not yet reported.
type frontier []*region

// holds takes a literal for each variable.
func (f frontier) holds(values []qbf.Lit) bool {
	isTrue := func(l qbf.Lit) bool { return values[l.Var()] == l }
	isFalse := func(l qbf.Lit) bool { return values[l.Var()] != l }
	for _, r := range f {
		if !slices.ContainsFunc(r.fixed, isFalse) {
			return !slices.ContainsFunc(r.blocking, func(clause []qbf.Lit) bool { return !slices.ContainsFunc(clause, isTrue) })
		}
	}
	return false
}

func clauseBytes(clause []qbf.Lit) int64 { return 4*int64(len(clause)) + 48 }

func (r *region) block(meter *work.Meter, clause []qbf.Lit) {
	work.Check(meter.Reserve(clauseBytes(clause)))
	r.blocking, r.literals = append(r.blocking, clause), r.literals+len(clause)
}

func (r *region) release(meter *work.Meter) {
	work.Free(meter, r.fixed)
	for _, clause := range r.blocking {
		meter.Release(clauseBytes(clause))
	}
}

// split halves a region by the variable that parts its cubes most evenly. Any two of them disagree on
// some variable, so each half has fewer.
func (r *region) split(meter *work.Meter, vars int) (a, b *region) {
	uses := work.Make[int](meter, 2*vars)
	defer work.Free(meter, uses)
	var pivot qbf.Lit
	most := 0
	for _, clause := range r.blocking {
		for _, l := range clause {
			uses[l]++
			if rarer := min(uses[l], uses[l.Not()]); rarer > most {
				pivot, most = l, rarer
			}
		}
		meter.Tick(len(clause))
	}
	return r.half(meter, pivot), r.half(meter, pivot.Not())
}

func (r *region) half(meter *work.Meter, l qbf.Lit) *region {
	half := &region{fixed: work.Append(meter, work.Append(meter, nil, r.fixed...), l)}
	for _, clause := range r.blocking {
		if !slices.Contains(clause, l) {
			half.block(meter, clause)
		}
		meter.Tick(len(clause))
	}
	return half
}
