package ddkernel

// Family is a set of clauses in a [ZDD] manager.
type Family uint32

// The constant families, which are the same in every manager.
const (
	// NoClauses is the empty family. As a formula, it is true.
	NoClauses Family = 0
	// EmptyClause is the family of just the empty clause. As a formula, it is false.
	EmptyClause Family = 1
)

// HasEmptyClause reports whether the empty clause is in f.
func (f Family) HasEmptyClause() bool { return f&1 == 1 }

// ZDD manages zero-suppressed decision diagrams of clause sets. Each literal has a level of its own,
// in the order of their numbers. No clause holds a literal and its negation.
//
// A family is minimal if none of its clauses subsumes (is a subset of) another.
type ZDD struct {
	store
	occurrences []Occurrence
	perLit      []uint32 // zero between operations
	perVar      []uint32
	nested      []bool
	chain       []uint32
}

// A node's extra word holds a flag, and a shortcut: the first node along its low edges that is in a
// later stretch of levels. A formula's low chain has a node for nearly every literal, and subsumption
// searches it again and again.
const (
	knownMinimal = 1 << 31
	stretchBits  = 5
)

// NewZDD returns a manager that holds only the constants.
func NewZDD(config Config) (_ *ZDD, err error) {
	defer catch(&err)
	m := new(ZDD)
	m.initialise(config, 2)
	m.nodes[0].extra = knownMinimal
	resize(&m.limits, &m.perLit, 2*config.Vars)
	resize(&m.limits, &m.perVar, config.Vars)
	return m, nil
}

// Collect frees every node that the roots do not reach.
func (m *ZDD) Collect(roots ...Family) error { return collect(&m.store, roots) }

// Clause returns the family of one clause, or of none if it holds a literal and its negation.
func (m *ZDD) Clause(lits ...Lit) (_ Family, err error) {
	defer catch(&err)
	m.begin()
	m.choose(lits)
	for _, l := range lits {
		if m.selection.roles[l.Not()] == selected {
			return NoClauses, nil
		}
	}
	return Family(m.selection.key), nil
}

// choose makes lits the selection.
func (m *ZDD) choose(lits []Lit) {
	levels := m.resetSelection(len(lits))
	for i, l := range lits {
		levels[i] = uint32(l)
	}
	m.sealSelection(func(level uint32, below edge) edge { return m.noteMinimal(m.node(level, 0, below)) })
}

// node returns the clauses of low, and those of high with the level's literal added.
func (m *ZDD) node(level uint32, low, high edge) edge {
	if high == 0 {
		return low
	}
	index, isNew := m.intern(level, low&^1, high)
	if isNew {
		shortcut := low >> 1
		if below := &m.nodes[shortcut]; below.level>>stretchBits == level>>stretchBits {
			shortcut = below.extra &^ knownMinimal
		}
		m.nodes[index].extra = shortcut
	}
	return index<<1 | low&1
}

// rebuilt is node for children that were computed from f's own, and often are f's own.
func (m *ZDD) rebuilt(f, low, high edge) edge {
	n := &m.nodes[f>>1]
	if n.low == low&^1 && n.high == high {
		return f&^1 | low&1
	}
	return m.node(n.level, low, high)
}

func (m *ZDD) top(f edge) (level uint32, low, high edge) {
	n := &m.nodes[f>>1]
	return n.level, n.low | f&1, n.high
}

// cofactors returns the clauses without a level's literal, and what is left of those with it.
// f must not start above that level.
func (m *ZDD) cofactors(f edge, level uint32) (low, high edge) {
	if n := &m.nodes[f>>1]; n.level == level {
		return n.low | f&1, n.high
	}
	return f, 0
}

// from returns the clauses of f that have no literal above a level.
func (m *ZDD) from(f edge, level uint32) edge {
	index, hops := f>>1, 0
	for n := &m.nodes[index]; n.level < level; n = &m.nodes[index] {
		index = n.low >> 1
		if n.level>>stretchBits < level>>stretchBits {
			index = n.extra &^ knownMinimal
		}
		hops++
	}
	m.credit -= hops / 16
	return index<<1 | f&1
}

func (m *ZDD) isMinimal(f edge) bool {
	return f == 1 || f&1 == 0 && m.nodes[f>>1].extra&knownMinimal != 0
}

func (m *ZDD) noteMinimal(f edge) edge {
	m.nodes[f>>1].extra |= knownMinimal
	return f
}

// subfamily returns part, which is minimal if the family that it was taken from is.
func (m *ZDD) subfamily(whole, part edge) edge {
	if m.isMinimal(whole) {
		m.noteMinimal(part)
	}
	return part
}
