package ddkernel

// Branch returns the literal at the top of f, the clauses without it, and the rest of those with it.
// A constant has none, and gives [ErrArgument].
func (m *ZDD) Branch(f Family) (l Lit, without, with Family, err error) {
	defer catch(&err)
	m.begin(edge(f))
	if f == NoClauses || f == EmptyClause {
		check(ErrArgument)
	}
	level, low, high := m.top(edge(f))
	return Lit(level), Family(low), Family(high), nil
}
