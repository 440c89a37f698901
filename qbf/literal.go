package qbf

// Var is a variable of one formula. Variables count from 0 without gaps, so they index slices.
// [Formula.Number] gives the number that the input used.
type Var uint32

// Lit is a variable or its negation. A formula of n variables has the literals 0 to 2n-1.
type Lit uint32

// Pos returns the literal that is true when v is.
func (v Var) Pos() Lit { return Lit(v << 1) }

// Neg returns the literal that is true when v is false.
func (v Var) Neg() Lit { return Lit(v<<1 | 1) }

// Lit returns the literal that is true when v has the given value.
func (v Var) Lit(value bool) Lit {
	if value {
		return v.Pos()
	}
	return v.Neg()
}

// Var returns the literal's variable.
func (l Lit) Var() Var { return Var(l >> 1) }

// Not returns the opposite literal.
func (l Lit) Not() Lit { return l ^ 1 }

// Positive reports whether l is its variable, and not the negation.
func (l Lit) Positive() bool { return l&1 == 0 }
