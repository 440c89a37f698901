package ddkernel

import "slices"

// Occurrence says how much a family uses a literal.
type Occurrence struct {
	Lit Lit
	// Weight is the total weight of the clauses that hold the literal.
	Weight float64
}

// Units appends the literals of f's one-literal clauses to lits, in order.
func (m *ZDD) Units(lits []Lit, f Family) (_ []Lit, err error) {
	defer catch(&err)
	m.begin(edge(f))
	for n := &m.nodes[f>>1]; n.level != terminalLevel; n = &m.nodes[n.low>>1] {
		if n.high&1 == 1 {
			lits = append(lits, Lit(n.level))
		}
		m.step(1)
	}
	return lits, nil
}

// Pick appends the literals of one clause of f to lits, in order. It appends none for a constant.
func (m *ZDD) Pick(lits []Lit, f Family) (_ []Lit, err error) {
	defer catch(&err)
	m.begin(edge(f))
	for n := &m.nodes[f>>1]; n.level != terminalLevel; n = &m.nodes[n.high>>1] {
		lits = append(lits, Lit(n.level))
		m.step(1)
	}
	return lits, nil
}

// Census appends every literal of f to list, in no fixed order, and also returns the number of f's
// inner nodes. A clause of k literals weighs decay^k, so a decay of 1 counts clauses.
func (m *ZDD) Census(list []Occurrence, f Family, decay float64) (_ []Occurrence, size int, err error) {
	defer catch(&err)
	m.begin()
	nodes := reach(&m.store, f)
	sums := resize(&m.limits, &m.sums, 2*len(nodes)+2)
	// Each node has the weight of its own clauses, and that of the paths from the root to it.
	below, above := sums[:len(nodes)+1], sums[len(nodes)+1:]
	weightOf := func(e edge) float64 { return below[m.place(e)] + float64(e&1) }
	below[0] = 0
	for i, index := range nodes {
		n := &m.nodes[index]
		below[i+1], above[i+1] = weightOf(n.low)+decay*weightOf(n.high), 0
		m.step(i & 1)
	}
	above[len(nodes)] = 1

	found := resize(&m.limits, &m.occurrences, min(len(nodes), len(m.perLit)))[:0]
	defer func() {
		for _, o := range found {
			m.perLit[o.Lit] = 0
		}
	}()
	for i, index := range slices.Backward(nodes) {
		n, paths := &m.nodes[index], above[i+1]
		above[m.place(n.low)] += paths
		above[m.place(n.high)] += decay * paths
		if m.perLit[n.level] == 0 {
			found = append(found, Occurrence{Lit: Lit(n.level)})
			m.perLit[n.level] = uint32(len(found))
		}
		found[m.perLit[n.level]-1].Weight += decay * paths * weightOf(n.high)
		m.step(i & 1)
	}
	return append(list, found...), len(nodes), nil
}
