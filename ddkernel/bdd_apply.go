package ddkernel

// And returns the conjunction of f and g.
func (m *BDD) And(f, g Func) (_ Func, err error) {
	defer catch(&err)
	m.begin(edge(f), edge(g))
	return Func(m.and(edge(f), edge(g))), nil
}

// Or returns the disjunction of f and g.
func (m *BDD) Or(f, g Func) (Func, error) { return m.Ite(f, True, g) }

// Ite returns the function that is g where f holds, and h elsewhere.
func (m *BDD) Ite(f, g, h Func) (_ Func, err error) {
	defer catch(&err)
	m.begin(edge(f), edge(g), edge(h))
	return Func(m.ite(edge(f), edge(g), edge(h))), nil
}

// Restrict returns a function that agrees with f wherever care holds, uses no variable that f does
// not, and is usually smaller (Coudert and Madre). If care is a cube, that is f's cofactor by it.
func (m *BDD) Restrict(f, care Func) (_ Func, err error) {
	defer catch(&err)
	m.begin(edge(f), edge(care))
	return Func(m.restrict(edge(f), edge(care))), nil
}

func (m *BDD) and(f, g edge) edge {
	if f > g {
		f, g = g, f
	}
	switch f {
	case 1, g:
		return g
	case 0, g ^ 1:
		return 0
	}
	// Reading the nodes first lets their cache misses overlap with that of the look-up.
	nf, ng := m.nodes[f>>1], m.nodes[g>>1]
	if result, ok := m.cache.find(f, g, opAnd); ok {
		return result
	}
	f0, f1, g0, g1 := f, f, g, g
	if nf.level <= ng.level {
		f0, f1 = nf.low^f&1, nf.high^f&1
	}
	if ng.level <= nf.level {
		g0, g1 = ng.low^g&1, ng.high^g&1
	}
	m.warmed += m.cache.entry(min(f1, g1), max(f1, g1), opAnd).a + m.level(f1) + m.level(g1)
	low, high := m.and(f0, g0), m.and(f1, g1)
	// An operand often survives whole, which spares a look in the unique table.
	result := f
	switch {
	case low == f0 && high == f1:
	case low == g0 && high == g1:
		result = g
	default:
		result = m.node(min(nf.level, ng.level), low, high)
	}
	return m.remember(f, g, opAnd, result)
}

func (m *BDD) or(f, g edge) edge { return m.and(f^1, g^1) ^ 1 }

func (m *BDD) ite(f, g, h edge) edge {
	if f&1 == 1 {
		f, g, h = f^1, h, g
	}
	switch {
	case f == 0 || g == h:
		return h
	case g == 1 || g == f:
		return m.or(f, h)
	case g == 0 || g == f^1:
		return m.and(f^1, h)
	case h == 0 || h == f:
		return m.and(f, g)
	case h == 1 || h == f^1:
		return m.or(f^1, g)
	}
	negated := g & 1
	g, h = g^negated, h^negated
	if result, ok := m.cache.find(f, g, h); ok {
		return result ^ negated
	}
	level := min(m.level(f), m.level(g), m.level(h))
	f0, f1 := m.cofactors(f, level)
	g0, g1 := m.cofactors(g, level)
	h0, h1 := m.cofactors(h, level)
	return m.remember(f, g, h, m.node(level, m.ite(f0, g0, h0), m.ite(f1, g1, h1))) ^ negated
}

func (m *BDD) restrict(f, care edge) edge {
	switch {
	case f <= 1 || care <= 1:
		return f
	case f == care:
		return 1
	case f == care^1:
		return 0
	}
	negated := f & 1
	f ^= negated
	result, ok := m.cache.find(f, care, opRestrict)
	if ok {
		return result ^ negated
	}
	level := min(m.level(f), m.level(care))
	f0, f1 := m.cofactors(f, level)
	care0, care1 := m.cofactors(care, level)
	switch {
	case f0 == f1:
		result = m.restrict(f, m.or(care0, care1))
	case care0 == 0:
		result = m.restrict(f1, care1)
	case care1 == 0:
		result = m.restrict(f0, care0)
	default:
		result = m.node(level, m.restrict(f0, care0), m.restrict(f1, care1))
	}
	return m.remember(f, care, opRestrict, result) ^ negated
}
