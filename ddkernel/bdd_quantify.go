package ddkernel

// Exists returns the function that holds where f does for some values of vars.
func (m *BDD) Exists(f Func, vars ...Var) (Func, error) { return m.AndExists(f, True, vars...) }

// ForAll returns the function that holds where f does for all values of vars.
func (m *BDD) ForAll(f Func, vars ...Var) (Func, error) {
	counterexamples, err := m.Exists(f.Not(), vars...)
	if err != nil {
		return False, err
	}
	return counterexamples.Not(), nil
}

// AndExists quantifies vars existentially in the conjunction of f and g, without building it.
func (m *BDD) AndExists(f, g Func, vars ...Var) (_ Func, err error) {
	defer catch(&err)
	m.begin(edge(f), edge(g))
	levels := m.resetSelection(len(vars))
	for i, v := range vars {
		levels[i] = m.levelOfVar(v)
	}
	m.sealSelection(func(level uint32, below edge) edge { return m.node(level, 0, below) })
	return Func(m.andExists(edge(f), edge(g))), nil
}

func (m *BDD) andExists(f, g edge) edge {
	if f < g {
		f, g = g, f
	}
	switch {
	case g == 0 || f == g^1:
		return 0
	case f == g:
		g = 1
	}
	level := min(m.level(f), m.level(g))
	if level >= m.selection.end {
		return m.and(f, g)
	}
	key := m.selection.key | tagAndExists
	result, ok := m.cache.find(f, g, key)
	if ok {
		return result
	}
	f0, f1 := m.cofactors(f, level)
	g0, g1 := m.cofactors(g, level)
	result = m.andExists(f0, g0)
	switch {
	case m.selection.roles[level] == unselected:
		result = m.node(level, result, m.andExists(f1, g1))
	case result != 1 && result != f1 && result != g1:
		// Were the first half f1 or g1, that would be free of vars and would cover the second half.
		result = m.or(result, m.andExists(f1, g1))
	}
	return m.remember(f, g, key, result)
}
