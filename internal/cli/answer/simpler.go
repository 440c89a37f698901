package answer

import (
	"bufio"
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/qrace/qrace/portfolio"
	"github.com/qrace/qrace/qbf"
)

// Simpler is a preprocessed formula with its input.
type Simpler struct {
	Formula, Input *qbf.Formula
	// KeepsOuter is set if winning values of the input's outermost variables were kept.
	KeepsOuter bool
}

// Write writes QDIMACS. If the outermost variables were kept, comments give the names of those that have other numbers.
func (s Simpler) Write(out io.Writer) error {
	comments := bufio.NewWriter(out)
	for v := range s.Input.Outermost().End {
		number := strconv.Itoa(int(s.Input.Number(v.Pos())))
		if name, own := s.Input.Name(v.Pos()); s.KeepsOuter && s.Formula != s.Input && own && name != number {
			fmt.Fprintln(comments, "c", number, name)
		}
	}
	if err := comments.Flush(); err != nil {
		return err
	}
	return s.Formula.WriteQDIMACS(out)
}

// Decision returns the answer for the input, as far as the simpler formula shows it at a glance.
func (s Simpler) Decision() Answer {
	verdict, winning := evidentVerdict(s.Formula)
	a := Answer{Result: portfolio.Result{Verdict: verdict}, Formula: s.Input, Header: s.Input.Header()}
	outer, goal := s.Input.Outermost(), verdict
	if s.Input.Negated() {
		goal = ByVerdict(verdict, qbf.False, qbf.True, qbf.Unknown)
	}
	if !s.KeepsOuter || outer.Quantifier.Goal() != goal {
		return a
	}
	isTrue := map[int32]bool{}
	for _, l := range winning {
		isTrue[s.Formula.Number(l)] = true
	}
	for v := range outer.End {
		a.Witness = append(a.Witness, v.Lit(isTrue[s.Input.Number(v.Pos())]))
	}
	return a
}

// evidentVerdict knows a clause without existentials, and a matrix of units that agree. It also returns the literals that win.
func evidentVerdict(f *qbf.Formula) (qbf.Verdict, []qbf.Lit) {
	var units []qbf.Lit
	for clause := range f.Clauses() {
		if len(f.Reduce(clause)) == 0 {
			winning := slices.Clone(clause)
			for i, l := range winning {
				winning[i] = l.Not()
			}
			return qbf.False, winning
		}
		if len(clause) == 1 {
			units = append(units, clause[0])
		}
	}
	slices.Sort(units)
	if len(slices.CompactFunc(slices.Clone(units), func(a, b qbf.Lit) bool { return a.Var() == b.Var() })) == f.NumClauses() {
		return qbf.True, units
	}
	return qbf.Unknown, nil
}
