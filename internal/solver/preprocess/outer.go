package preprocess

import (
	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/qbf"
)

// isKept reports whether a variable's value must come from the result as it is. No rule may then set it, unless
// to a constant.
func (s *simplifier) isKept(v qbf.Var) bool { return v < s.keptEnd }

// WithOuterBlock returns the result of a run under [Task.KeepOuter] with the input's whole outermost block in
// front, so that values which win there win in the input. Existentials that preprocessing has fixed or lost
// come back as units. If the universal player was shown to win, one clause leaves only those values.
func (r *Result) WithOuterBlock(meter *work.Meter, input *qbf.Formula) (*qbf.Formula, error) {
	f, outer := r.Formula, input.Outermost()
	values := r.Witness(outer.Quantifier.Goal(), nil)
	if r.Verdict == outer.Quantifier.Opponent().Goal() || len(values) == 0 {
		return f, nil
	}
	work.Check(meter.Reserve(8*int64(f.NumLiterals()+f.NumClauses()) + 40*int64(f.NumVars()+outer.Len())))
	var b qbf.Builder
	for v := range outer.End {
		b.Quantify(outer.Quantifier, input.Number(v.Pos()))
	}
	occurs := work.Make[bool](meter, outer.Len())
	for v, origin := range r.origins {
		if origin < outer.End {
			occurs[origin] = true
		} else {
			b.Quantify(f.Quantifier(qbf.Var(v)), f.Number(qbf.Var(v).Pos()))
		}
	}
	var clause []int32
	if r.Verdict == qbf.False {
		for _, l := range values {
			clause = append(clause, -input.Number(l))
		}
		b.Clause(clause...)
		return b.Formula()
	}
	for _, l := range values {
		if outer.Quantifier == qbf.Exists && !occurs[l.Var()] {
			b.Clause(input.Number(l))
		}
	}
	for lits := range f.Clauses() {
		meter.Tick(3 * len(lits))
		clause = clause[:0]
		for _, l := range lits {
			clause = append(clause, f.Number(l))
		}
		b.Clause(clause...)
	}
	return b.Formula()
}
