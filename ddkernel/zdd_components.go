package ddkernel

import "slices"

// Components divides f into as many families as it can such that no two share a variable, and
// appends them to parts. The empty clause is a part of its own.
func (m *ZDD) Components(parts []Family, f Family) (_ []Family, err error) {
	defer catch(&err)
	m.begin()
	chain := m.connect(edge(f))
	if f.HasEmptyClause() {
		parts = append(parts, EmptyClause)
	}
	apart := func(index uint32) bool { return m.leader(m.nodes[index].level) != m.leader(m.level(edge(f))) }
	if len(chain) > 0 && !slices.ContainsFunc(chain, apart) {
		return append(parts, f&^1), nil
	}

	// perLit holds each leader's part, which grows from the bottom up.
	defer func() {
		for _, index := range chain {
			m.perLit[m.leader(m.nodes[index].level)] = 0
		}
	}()
	for _, index := range slices.Backward(chain) {
		n := m.nodes[index]
		part := &m.perLit[m.leader(n.level)]
		*part = m.subfamily(edge(f), m.node(n.level, *part, n.high))
		m.step(1)
	}
	for _, index := range chain {
		if part := &m.perLit[m.leader(m.nodes[index].level)]; *part != 0 {
			parts, *part = append(parts, Family(*part)), 0
		}
	}
	return parts, nil
}

// connect gives the variables that share a clause of f one leader. It returns the nodes along the
// low edges from f, each of which starts clauses of one component.
func (m *ZDD) connect(f edge) []uint32 {
	nodes := reach(&m.store, f)
	nested := resize(&m.limits, &m.nested, len(nodes)+1)
	clear(nested)
	for i, index := range nodes {
		v := m.nodes[index].level >> 1
		m.perVar[v] = v
		m.step(i & 1)
	}
	for i, index := range slices.Backward(nodes) {
		n := &m.nodes[index]
		m.unite(n.level, n.high)
		// Under a high edge, a node and its low child both share a clause with that edge's literal.
		if nested[i+1] {
			m.unite(n.level, n.low)
		}
		m.step(i & 1)
	}
	chain := resize(&m.limits, &m.chain, min(len(nodes), len(m.perLit)))[:0]
	for index := f >> 1; index != 0; index = m.nodes[index].low >> 1 {
		chain = append(chain, index)
	}
	return chain
}

func (m *ZDD) unite(level uint32, child edge) {
	if child > 1 {
		m.nested[m.place(child)] = true
		a, b := m.leader(level), m.leader(m.level(child))
		m.perVar[max(a, b)] = min(a, b)
	}
}

// leader returns the variable that stands for the component of a level's variable.
func (m *ZDD) leader(level uint32) uint32 {
	v := level >> 1
	for m.perVar[v] != v {
		m.perVar[v] = m.perVar[m.perVar[v]]
		v = m.perVar[v]
	}
	return v
}
