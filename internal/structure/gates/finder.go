package gates

import (
	"iter"
	"slices"

	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/qbf"
)

// Kind is the function that a gate computes.
type Kind uint8

// The kinds of gate. Inputs are in a normal form, so that equal functions of a kind have equal inputs.
const (
	// And has one or more inputs, sorted. An or-gate is an and-gate with a negative output.
	And Kind = iota
	// Xor has two positive inputs, sorted.
	Xor
	// Ite has the inputs if, then and else, of which the first two are positive.
	Ite
)

// mostTernaries bounds the search for Xor and Ite, which is quadratic in a variable's ternary clauses.
const mostTernaries = 48

// Gate says that Output is equivalent to a function of Inputs.
type Gate struct {
	Kind   Kind
	Output qbf.Lit
	Inputs []qbf.Lit
	// Clauses are the places of the clauses that say so, and say nothing else.
	Clauses []int
}

// ternary is a clause of three literals without the output.
type ternary struct {
	a, b  qbf.Lit
	place int
}

// branch is two clauses which say that the output equals value if condition holds.
type branch struct {
	condition, value qbf.Lit
	places           [2]int
}

// Finder looks at one variable's clauses at a time, and knows nothing of the prefix: a caller that needs
// the inputs to be quantified no later than the output passes only the clauses for which they are.
type Finder struct {
	meter    *work.Meter
	implied  []int32 // by literal: 1 + the place of the binary clause by which the output implies it
	inputs   []qbf.Lit
	places   []int
	sides    [2][]ternary
	branches []branch
}

// NewFinder returns a finder that reports to meter.
func NewFinder(meter *work.Meter) *Finder { return &Finder{meter: meter} }

// Release gives the finder's declared memory back.
func (f *Finder) Release() { work.Free(f.meter, f.implied) }

// Gates yields the definitions of v among clauses, which are sorted and all hold v or its negation.
// A gate's slices last until the finder goes on or is used again.
func (f *Finder) Gates(v qbf.Var, clauses [][]qbf.Lit) iter.Seq[Gate] {
	return func(yield func(Gate) bool) {
		f.meter.Tick(2 * len(clauses))
		for _, output := range [2]qbf.Lit{v.Pos(), v.Neg()} {
			if gate, found := f.and(output, clauses); found && !yield(gate) {
				return
			}
		}
		f.collectBranches(v, clauses)
		for _, then := range f.branches {
			f.meter.Tick(len(f.branches) / 4)
			for _, otherwise := range f.branches {
				opposed := then.condition.Positive() && otherwise.condition == then.condition.Not()
				if opposed && !yield(f.choice(v.Pos(), then, otherwise)) {
					return
				}
			}
		}
	}
}

func (f *Finder) and(output qbf.Lit, clauses [][]qbf.Lit) (Gate, bool) {
	f.inputs = f.inputs[:0]
	for place, clause := range clauses {
		if len(clause) == 2 && (clause[0] == output.Not() || clause[1] == output.Not()) {
			input := clause[0] ^ clause[1] ^ output.Not()
			if missing := int(input) + 1 - len(f.implied); missing > 0 {
				f.implied = work.Grow(f.meter, f.implied, missing)[:input+1]
			}
			f.implied[input] = int32(place + 1)
			f.inputs = append(f.inputs, input)
		}
	}
	if len(f.inputs) == 0 {
		return Gate{}, false
	}
	base := slices.IndexFunc(clauses, func(clause []qbf.Lit) bool { return f.closesAnd(output, clause) })
	if base >= 0 {
		f.places = append(f.places[:0], base)
		for _, l := range clauses[base] {
			if l != output {
				f.places = append(f.places, int(f.implied[l.Not()]-1))
			}
		}
	}
	for _, input := range f.inputs {
		f.implied[input] = 0
	}
	if base < 0 {
		return Gate{}, false
	}
	f.inputs = f.inputs[:0]
	for _, l := range clauses[base] {
		if l != output {
			f.inputs = append(f.inputs, l.Not())
		}
	}
	return Gate{And, output, f.inputs, f.places}, true
}

// closesAnd reports whether the clause says that literals which output implies imply it in turn.
func (f *Finder) closesAnd(output qbf.Lit, clause []qbf.Lit) bool {
	for _, l := range clause {
		if l != output && (int(l.Not()) >= len(f.implied) || f.implied[l.Not()] == 0) {
			return false
		}
	}
	return len(clause) > 1
}

func (f *Finder) collectBranches(v qbf.Var, clauses [][]qbf.Lit) {
	f.sides[0], f.sides[1], f.branches = f.sides[0][:0], f.sides[1][:0], f.branches[:0]
	for place, clause := range clauses {
		if len(clause) != 3 {
			continue
		}
		a, b, own := clause[0], clause[1], clause[2]
		if a.Var() == v {
			a, own = own, a
		} else if b.Var() == v {
			b, own = own, b
		}
		if side := &f.sides[own&1]; len(*side) < mostTernaries {
			*side = append(*side, ternary{a, b, place})
		}
	}
	f.meter.Tick(len(f.sides[0]) * len(f.sides[1]) / 4)
	for _, p := range f.sides[0] {
		for _, n := range f.sides[1] {
			if p.a.Var() != n.a.Var() {
				n.a, n.b = n.b, n.a
			}
			switch {
			case p.a == n.a && p.b == n.b.Not():
				f.branches = append(f.branches, branch{p.a.Not(), n.b, [2]int{p.place, n.place}})
			case p.b == n.b && p.a == n.a.Not():
				f.branches = append(f.branches, branch{p.b.Not(), n.a, [2]int{p.place, n.place}})
			}
		}
	}
}

// choice joins two branches on opposite conditions.
func (f *Finder) choice(output qbf.Lit, then, otherwise branch) Gate {
	f.places = append(append(f.places[:0], then.places[:]...), otherwise.places[:]...)
	c, t, e := then.condition, then.value, otherwise.value
	if !t.Positive() {
		output, t, e = output.Not(), t.Not(), e.Not()
	}
	if e == t.Not() {
		f.inputs = append(f.inputs[:0], min(c, t), max(c, t))
		return Gate{Xor, output.Not(), f.inputs, f.places}
	}
	f.inputs = append(f.inputs[:0], c, t, e)
	return Gate{Ite, output, f.inputs, f.places}
}
