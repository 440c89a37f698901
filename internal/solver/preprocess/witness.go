package preprocess

import (
	"slices"

	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/qbf"
)

// repair is a rule: unless one of its literals is true, make pivot true. Its literals follow those
// of the rule before it.
type repair struct {
	pivot qbf.Lit
	end   int
}

// repairs is the rules that lead from a witness of the current formula to one of the input.
type repairs struct {
	rules []repair
	lits  []qbf.Lit
}

func (s *simplifier) outer(l qbf.Lit) bool { return s.level(l) == s.witnessLevel }

// record notes that pivot must be made true unless another outer literal of lits is.
func (s *simplifier) record(pivot qbf.Lit, lits ...qbf.Lit) {
	if !s.outer(pivot) {
		return
	}
	s.meter.Tick(len(lits))
	r := &s.repairs
	for _, l := range lits {
		if l.Var() != pivot.Var() && s.outer(l) {
			r.lits = work.Append(s.meter, r.lits, l)
		}
	}
	r.rules = work.Append(s.meter, r.rules, repair{pivot, len(r.lits)})
}

// refute ends the run: the universal player wins, and may begin by falsifying lits.
func (s *simplifier) refute(lits ...qbf.Lit) {
	if s.verdict != qbf.Unknown {
		return
	}
	s.verdict = qbf.False
	for _, l := range lits {
		s.record(l.Not())
	}
}

// Witness turns the witness that came with an engine's verdict on r.Formula into one for the input.
// inner is nil if none was due there, or if preprocessing decided. The result is nil if none is due
// or the task asked for none. It is safe for concurrent calls.
func (r *Result) Witness(verdict qbf.Verdict, inner []qbf.Lit) []qbf.Lit {
	if r.outer.Len() == 0 || r.outer.Quantifier.Goal() != verdict {
		return nil
	}
	values := make([]bool, r.numVars)
	for _, l := range inner {
		values[r.origins[l.Var()]] = l.Positive()
	}
	isTrue := func(l qbf.Lit) bool { return values[l.Var()] == l.Positive() }
	for i, rule := range slices.Backward(r.repairs.rules) {
		start := 0
		if i > 0 {
			start = r.repairs.rules[i-1].end
		}
		if !slices.ContainsFunc(r.repairs.lits[start:rule.end], isTrue) {
			values[rule.pivot.Var()] = rule.pivot.Positive()
		}
	}
	witness := make([]qbf.Lit, r.outer.Len())
	for v := range r.outer.End {
		witness[v] = v.Lit(values[v])
	}
	return witness
}
