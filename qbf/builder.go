package qbf

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// Builder makes a formula from variables numbered as in QDIMACS. The zero value is ready to use.
// It keeps the first mistake for [Builder.Formula] to return.
type Builder struct {
	formula Formula
	vars    map[int32]Var
	bound   int
	err     error
}

// Quantify binds variables inside all that are bound so far. It must precede every clause.
func (b *Builder) Quantify(q Quantifier, numbers ...int32) {
	f := &b.formula
	if len(f.bounds) > 0 {
		b.fail(errors.New("quantifier after a clause"))
		return
	}
	for _, number := range numbers {
		if _, seen := b.vars[number]; seen || number <= 0 {
			b.fail(fmt.Errorf("variable %d is bound twice or is not positive", number))
			return
		}
		v := b.variable(number)
		if len(f.prefix) == 0 || f.prefix[len(f.prefix)-1].Quantifier != q {
			f.prefix = append(f.prefix, Block{Quantifier: q, First: v})
		}
		f.prefix[len(f.prefix)-1].End = v + 1
		b.bound++
	}
}

// Clause adds a disjunction of literals. Variables that are not bound are outermost existentials.
func (b *Builder) Clause(literals ...int32) {
	f := &b.formula
	if len(f.bounds) == 0 {
		f.bounds = append(f.bounds, 0)
	}
	for _, literal := range literals {
		if literal == 0 || literal == math.MinInt32 {
			b.fail(fmt.Errorf("%d is not a literal", literal))
			return
		}
		f.lits = append(f.lits, b.variable(max(literal, -literal)).Lit(literal > 0))
	}
	f.bounds = append(f.bounds, uint32(len(f.lits)))
}

// Formula returns what was built, without tautologies and repeated literals, and empties the builder.
func (b *Builder) Formula() (*Formula, error) {
	f, bound, err := b.formula, b.bound, b.err
	*b = Builder{}
	if err != nil {
		return nil, err
	}
	f.header = Header{Clauses: int64(f.NumClauses())}
	for _, number := range f.numbers {
		f.header.Vars = max(f.header.Vars, int64(number))
	}
	f.bindFree(bound)
	f.normaliseClauses()
	f.depths = make([]uint32, len(f.numbers))
	for depth, block := range f.prefix {
		for v := block.First; v < block.End; v++ {
			f.depths[v] = uint32(depth)
		}
	}
	return &f, nil
}

func (b *Builder) fail(err error) {
	if b.err == nil {
		b.err = err
	}
}

func (b *Builder) variable(number int32) Var {
	v, seen := b.vars[number]
	if !seen {
		if b.vars == nil {
			b.vars = map[int32]Var{}
		}
		v = Var(len(b.formula.numbers))
		b.vars[number] = v
		b.formula.numbers = append(b.formula.numbers, number)
	}
	return v
}

// bindFree moves the variables after the first bound ones to the front of the prefix.
func (f *Formula) bindFree(bound int) {
	free := Var(len(f.numbers) - bound)
	if free == 0 {
		return
	}
	f.numbers = slices.Concat(f.numbers[bound:], f.numbers[:bound])
	for i, l := range f.lits {
		if int(l.Var()) < bound {
			f.lits[i] = l + free.Pos()
		} else {
			f.lits[i] = l - Var(bound).Pos()
		}
	}
	for i := range f.prefix {
		f.prefix[i].First += free
		f.prefix[i].End += free
	}
	if len(f.prefix) == 0 || f.prefix[0].Quantifier == ForAll {
		f.prefix = slices.Insert(f.prefix, 0, Block{Quantifier: Exists, End: free})
	}
	f.prefix[0].First = 0
}

func (f *Formula) normaliseClauses() {
	lits, bounds := f.lits[:0], make([]uint32, 1, len(f.bounds)+1)
	for clause := range f.Clauses() {
		slices.Sort(clause)
		clause = slices.Compact(clause)
		tautology := false
		for i := 1; i < len(clause); i++ {
			tautology = tautology || clause[i] == clause[i-1].Not()
		}
		if !tautology {
			lits = append(lits, clause...)
			bounds = append(bounds, uint32(len(lits)))
		}
	}
	f.lits, f.bounds = lits, bounds
}
