package unfold

import (
	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/internal/structure/gates"
	"github.com/qrace/qrace/qbf"
)

// adoptGates gives each clause of a gate's definition that gate as its owner. No variable of the
// outermost block is a gate, so dropping a definition never spoils a witness.
func (m *matrix) adoptGates(circuit gates.Circuit) {
	placed := work.Make[bool](m.meter, len(m.clauses))
	for _, c := range circuit.Constraints {
		placed[c] = true
	}
	// A gate comes after its inputs, so the last one that a clause mentions is the one that it defines.
	for i := len(circuit.Definitions) - 1; i >= 0; i-- {
		output := circuit.Definitions[i].Output
		gate := output.Var()
		for _, l := range [...]qbf.Lit{output, output.Not()} {
			for _, c := range m.index.With(l) {
				if !placed[c] {
					placed[c], m.owners[c] = true, gate
					m.defining[gate]++
				}
			}
			m.meter.Tick(1 + len(m.index.With(l)))
		}
		if m.isUnused(gate) {
			m.unused = append(m.unused, gate)
		}
	}
	work.Free(m.meter, placed)
}

// isUnused reports whether every open clause with a variable is of its definition.
func (m *matrix) isUnused(v qbf.Var) bool {
	return m.occurrences[v.Pos()]+m.occurrences[v.Neg()] == m.defining[v]
}

// dropUnusedGates closes the definitions that nothing reads any more. A gate is quantified no earlier
// than its inputs, so it can always be given the value that they ask for.
func (m *matrix) dropUnusedGates() {
	for len(m.unused) > 0 {
		gate := m.unused[len(m.unused)-1]
		m.unused = m.unused[:len(m.unused)-1]
		if !m.assigned(gate) {
			m.closeWith(gate.Pos())
			m.closeWith(gate.Neg())
		}
	}
}
