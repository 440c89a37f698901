package ddkernel

import "slices"

// Func is a Boolean function in a [BDD] manager.
type Func uint32

// The constant functions, which are the same in every manager.
const (
	False Func = 0
	True  Func = 1
)

// Not returns the negation, which shares all its nodes with f.
func (f Func) Not() Func { return f ^ 1 }

// BDD manages reduced ordered binary decision diagrams with complement edges.
type BDD struct {
	store
	levelOf []uint32
	varAt   []Var
	lits    []Lit
	vars    []Var
	listed  []bool // by level; false between operations
}

// NewBDD returns a manager that holds only the constants.
func NewBDD(config Config) (_ *BDD, err error) {
	defer catch(&err)
	m := new(BDD)
	m.initialise(config, 1)
	resize(&m.limits, &m.levelOf, config.Vars)
	resize(&m.limits, &m.varAt, config.Vars)
	resize(&m.limits, &m.vars, config.Vars)
	resize(&m.limits, &m.listed, config.Vars)
	for v := range config.Vars {
		m.levelOf[v], m.varAt[v] = uint32(v), Var(v)
	}
	return m, nil
}

// Collect frees every node that the roots do not reach.
func (m *BDD) Collect(roots ...Func) error { return collect(&m.store, roots) }

// Cube returns the conjunction of literals. Of one literal, that is the literal's own function.
func (m *BDD) Cube(lits ...Lit) (_ Func, err error) {
	defer catch(&err)
	m.begin()
	return Func(m.cube(lits, 0)), nil
}

// Clause returns the disjunction of literals.
func (m *BDD) Clause(lits ...Lit) (_ Func, err error) {
	defer catch(&err)
	m.begin()
	return Func(m.cube(lits, 1)).Not(), nil
}

// cube conjoins literals, each negated if flip is 1, from the bottom level up.
func (m *BDD) cube(lits []Lit, flip Lit) edge {
	byLevel := resize(&m.limits, &m.lits, len(lits))
	for i, l := range lits {
		byLevel[i] = Lit(m.levelOfVar(l.Var())<<1) | (l^flip)&1
	}
	slices.Sort(byLevel)
	result := edge(True)
	for _, l := range slices.Backward(slices.Compact(byLevel)) {
		level := uint32(l >> 1)
		if level == m.level(result) {
			return edge(False)
		}
		result = m.prepend(level, l.Positive(), result)
		m.step(1)
	}
	return result
}

func (m *BDD) levelOfVar(v Var) uint32 {
	if int(v) >= len(m.levelOf) {
		check(ErrArgument)
	}
	return m.levelOf[v]
}

// prepend conjoins a literal to a function that lies wholly below it.
func (m *BDD) prepend(level uint32, value bool, below edge) edge {
	if value {
		return m.node(level, 0, below)
	}
	return m.node(level, below, 0)
}

func (m *BDD) node(level uint32, low, high edge) edge {
	if low == high {
		return low
	}
	negated := low & 1
	index, _ := m.intern(level, low^negated, high^negated)
	return index<<1 | negated
}

// cofactors returns f with the variable at a level false and true. f must not start above that level.
func (m *BDD) cofactors(f edge, level uint32) (low, high edge) {
	if n := &m.nodes[f>>1]; n.level == level {
		return n.low ^ f&1, n.high ^ f&1
	}
	return f, f
}
