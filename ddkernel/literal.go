package ddkernel

// Var is a variable, from 0 to [Config.Vars] - 1.
type Var uint32

// Lit is a variable or its negation.
type Lit uint32

// Lit returns the literal that is true when v has the given value.
func (v Var) Lit(value bool) Lit {
	if value {
		return Lit(v << 1)
	}
	return Lit(v<<1 | 1)
}

// Var returns the literal's variable.
func (l Lit) Var() Var { return Var(l >> 1) }

// Not returns the opposite literal.
func (l Lit) Not() Lit { return l ^ 1 }

// Positive reports whether l is its variable, and not the negation.
func (l Lit) Positive() bool { return l&1 == 0 }
