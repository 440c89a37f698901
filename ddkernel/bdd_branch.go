package ddkernel

// Branch returns the variable at the top of f, and f with that variable false and true.
// A constant has none, and gives [ErrArgument].
func (m *BDD) Branch(f Func) (v Var, low, high Func, err error) {
	defer catch(&err)
	m.begin(edge(f))
	if f == False || f == True {
		check(ErrArgument)
	}
	level := m.level(edge(f))
	whenFalse, whenTrue := m.cofactors(edge(f), level)
	return m.varAt[level], Func(whenFalse), Func(whenTrue), nil
}
