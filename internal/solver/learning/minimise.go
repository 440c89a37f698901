package learning

import "github.com/qrace/qrace/qbf"

const maxMinimiseDepth = 200

// minimise drops the primaries that resolve away, along their reasons, without adding a literal.
// Those reasons bring only secondaries that the derivation holds in that sign alone, so nothing merges.
func (s *Solver) minimise(asserted qbf.Lit) {
	d := &s.derivation
	for _, l := range d.primaries {
		if d.holds[l] && l != asserted {
			s.redundant(l, 0)
		}
	}
	for _, l := range d.primaries {
		if d.holds[l] && d.marks[l.Var()]&redundantMark != 0 {
			s.dropPrimary(l)
		}
	}
	s.reduceDerivation()
}

func (s *Solver) redundant(l qbf.Lit, depth int) bool {
	d, v := &s.derivation, &s.vars[l.Var()]
	if judged := d.marks[l.Var()] &^ involvedMark; judged != 0 {
		return judged == redundantMark
	}
	if v.reason == noRef || depth > maxMinimiseDepth || v.level > 0 && d.atLevel[v.level] == 0 {
		return false
	}
	verdict, lits := redundantMark, s.arena.lits(v.reason)
	s.meter.Tick(2 + len(lits)/2)
	for _, k := range lits {
		if k == l.Not() || d.holds[k] && !d.holds[k.Not()] {
			continue
		}
		if other := &s.vars[k.Var()]; other.owner != d.player || !other.proved && !s.redundant(k, depth+1) {
			verdict = neededMark
			break
		}
	}
	d.marks[l.Var()] |= verdict
	d.judged = append(d.judged, l.Var())
	return verdict == redundantMark
}
