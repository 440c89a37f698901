package ddkernel

// Implies reports whether g holds wherever f does. It makes no node, and stops at the first
// assignment that shows otherwise.
func (m *BDD) Implies(f, g Func) (_ bool, err error) {
	defer catch(&err)
	m.begin(edge(f), edge(g))
	return m.disjoint(edge(f), edge(g.Not())), nil
}

// disjoint shares the cache of and. It stores only successes, since one failure ends the search.
func (m *BDD) disjoint(f, g edge) bool {
	if f > g {
		f, g = g, f
	}
	switch f {
	case 0, g ^ 1:
		return true
	case 1, g:
		return false
	}
	level := min(m.level(f), m.level(g))
	f0, f1 := m.cofactors(f, level)
	g0, g1 := m.cofactors(g, level)
	if both, ok := m.cache.find(f, g, opAnd); ok {
		return both == 0
	}
	if !m.disjoint(f0, g0) || !m.disjoint(f1, g1) {
		m.step(1)
		return false
	}
	m.remember(f, g, opAnd, 0)
	return true
}
