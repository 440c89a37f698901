package learning

import (
	"slices"

	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/internal/structure/occurrence"
	"github.com/qrace/qrace/qbf"
)

const (
	maxSimplifyRounds = 3
	// simplifyEffort is the ticks of a round for each literal and variable.
	simplifyEffort = 100
)

// Repair turns a winning outermost assignment of a simplified matrix into one of the formula.
type Repair struct {
	// steps holds the free outermost literals of clauses, each followed by the literal that can satisfy
	// it and then by its length. A fixed literal is a step with an empty clause.
	steps []qbf.Lit
}

// Apply changes values, which are by variable.
//
// If a blocked clause has no true outermost literal, then every clause that needs the opposite of the
// blocking literal is satisfied by the literal in which the two are opposed, so the flip loses nothing.
// A universal witness needs no flips, as it wins all the more against more clauses.
func (r Repair) Apply(values []bool) {
	for steps := r.steps; len(steps) > 0; {
		end := len(steps) - 2
		l, start := steps[end], end-int(steps[end+1])
		if !slices.ContainsFunc(steps[start:end], func(k qbf.Lit) bool { return values[k.Var()] == k.Positive() }) {
			values[l.Var()] = l.Positive()
		}
		steps = steps[:start]
	}
}

// simplifier is one round of Simplify.
type simplifier struct {
	*eliminator
	repair       *Repair
	existentials []int32 // by clause: how many are not false
	units        []qbf.Lit
}

// Simplify applies units, pure literals and blocked clause elimination, which keep the matrix's truth.
func (m *Matrix) Simplify(meter *work.Meter) Repair {
	var repair Repair
	// The depths are the formula's own, so that a repair reads only variables of the witness.
	depth := func(v qbf.Var) int32 { return int32(m.formula.Depth(v)) }
	for range maxSimplifyRounds {
		before := len(m.lits)
		s := simplifier{newEliminator(meter, m, depth), &repair, work.Make[int32](meter, m.NumClauses()), nil}
		s.run()
		s.rewrite()
		s.release()
		work.Free(meter, s.existentials)
		work.Free(meter, s.units)
		if len(m.lits) >= before-before/16 {
			break
		}
	}
	return repair
}

func (s *simplifier) run() {
	m := s.matrix
	for c := range m.NumClauses() {
		s.meter.Tick(1 + len(m.Clause(c))/2)
		for _, l := range m.Clause(c) {
			if s.ranks[l.Var()] != neverBlocks {
				s.existentials[c]++
			}
		}
		s.noteUnit(occurrence.Clause(c))
	}
	s.considerAll()
	limit := s.meter.Ticks() + simplifyEffort*int64(len(m.lits)+m.NumVars())
	for progress := true; progress && s.meter.Ticks() < limit; progress = s.fixPureUniversals() {
		for i := 0; i < len(s.units); i++ {
			if s.isFree(s.units[i]) {
				s.assign(s.units[i])
			}
		}
		s.units = s.units[:0]
		s.eliminate()
		for _, b := range s.blocked {
			s.record(m.Clause(int(b.clause)), b.on)
		}
		s.blocked = s.blocked[:0]
	}
}

func (s *simplifier) record(clause []qbf.Lit, l qbf.Lit) {
	s.meter.Tick(1 + len(clause)/4)
	end, steps := s.matrix.formula.Outermost().End.Pos(), s.repair.steps
	if l >= end {
		return
	}
	for _, k := range clause {
		if k < end && s.isFree(k) {
			steps = work.Append(s.meter, steps, k)
		}
	}
	s.repair.steps = work.Append(s.meter, steps, l, qbf.Lit(len(steps)-len(s.repair.steps)))
}

func (s *simplifier) assign(l qbf.Lit) {
	s.record(nil, l)
	s.fix(l)
	existential := s.ranks[l.Var()] != neverBlocks
	for _, c := range s.With(l.Not()) {
		s.meter.Tick(1)
		if existential {
			s.existentials[c]--
			s.matrix.rooted[c] = true
		}
		if existential || len(s.matrix.Clause(int(c))) <= shortClause {
			s.noteUnit(c)
		}
	}
}

// noteUnit queues the only existential of a clause, if all the clause's open universals lie inside it.
func (s *simplifier) noteUnit(c occurrence.Clause) {
	if s.gone[c] || s.existentials[c] != 1 {
		return
	}
	for _, l := range s.matrix.Clause(int(c)) {
		s.meter.Tick(1)
		if s.isFree(l) {
			if s.ranks[l.Var()] != neverBlocks {
				s.units = work.Append(s.meter, s.units, l)
			}
			return
		}
	}
}

// fixPureUniversals falsifies the universals that occur in one sign. A pure existential is blocking.
func (s *simplifier) fixPureUniversals() (progress bool) {
	for _, block := range s.matrix.formula.Prefix() {
		if block.Quantifier == qbf.Exists {
			continue
		}
		for l := block.First.Pos(); l < block.End.Pos(); l++ {
			if s.isFree(l) && !s.stands(l) && s.stands(l.Not()) {
				s.assign(l)
				progress = true
			}
		}
	}
	return progress
}

func (s *simplifier) stands(l qbf.Lit) bool {
	for _, c := range s.With(l) {
		s.meter.Tick(1)
		if !s.gone[c] {
			return true
		}
	}
	s.meter.Tick(1)
	return false
}

// rewrite packs what is left of the matrix, in place.
func (s *simplifier) rewrite() {
	m := s.matrix
	lits, kept, from := m.lits[:0], 0, uint32(0)
	for c, to := range m.bounds[1:] {
		clause, start := m.lits[from:to], len(lits)
		from = to
		s.meter.Tick(1 + len(clause)/2)
		if s.gone[c] {
			continue
		}
		for _, l := range clause {
			if s.isFree(l) {
				lits = append(lits, l)
			}
		}
		lits = lits[:start+len(m.reduced(lits[start:]))]
		m.rooted[kept], m.bounds[kept+1] = m.rooted[c], uint32(len(lits))
		kept++
	}
	m.lits, m.bounds = lits, m.bounds[:kept+1]
	m.numberBlocks(s.meter)
}
