package preprocess

import (
	"math"
	"slices"

	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/qbf"
)

// binary is a clause of two literals.
type binary [2]qbf.Lit

// substituteEquivalences replaces the literals of each cycle of implications by the earliest of them.
// implied are clauses that follow from the formula and are not in it.
func (s *simplifier) substituteEquivalences(t technique, implied []binary) {
	start := s.meter.Ticks()
	binaries := work.Append(s.meter, nil, implied...)
	for id := range s.live {
		if s.clauses[id].size == 2 {
			binaries = work.Append(s.meter, binaries, binary(s.lits(id)))
		}
	}
	graph := newImplicationGraph(s.meter, len(s.counts), binaries)
	work.Free(s.meter, binaries)
	graph.components(func(members []qbf.Lit) { s.equate(t, members) })
	graph.release()
	s.chargeSince(t, start)
	s.applyAliases()
}

// equate makes the earliest of some equivalent literals the alias of the rest. applyAliases must follow.
func (s *simplifier) equate(t technique, members []qbf.Lit) {
	earliest := slices.MinFunc(members, func(a, b qbf.Lit) int {
		if s.level(a) != s.level(b) {
			return int(s.level(a)) - int(s.level(b))
		}
		return int(a.Var()) - int(b.Var())
	})
	for _, l := range members {
		switch {
		case l == earliest || s.aliases[l] == earliest || s.verdict != qbf.Unknown:
			continue
		case l == earliest.Not():
			s.refute()
		case s.level(l).universal():
			// Its player chooses later, and chooses to differ.
			s.refute()
			s.recordCopy(l, earliest.Not())
		case s.isKept(l.Var()):
			continue
		default:
			s.recordCopy(l, earliest)
			s.alias(l, earliest)
			s.aliased = work.Append(s.meter, s.aliased, l.Var())
		}
		s.steps[t]++
	}
}

func (s *simplifier) alias(l, by qbf.Lit) { s.aliases[l], s.aliases[l.Not()] = by, by.Not() }

func (s *simplifier) applyAliases() {
	for _, v := range s.aliased {
		for _, l := range bothSigns(v) {
			for _, id := range s.occurrences(l) {
				s.remove(id)
				s.add(s.renamed(id, noLit)...)
			}
		}
	}
	s.clearAliases()
}

func (s *simplifier) clearAliases() {
	for _, v := range s.aliased {
		s.alias(v.Pos(), v.Pos())
	}
	s.aliased = s.aliased[:0]
}

// renamed returns the aliases of a clause's literals, but for one, in scratch space.
func (s *simplifier) renamed(id clauseID, without qbf.Lit) []qbf.Lit {
	s.scratch = work.Grow(s.meter, s.scratch[:0], int(s.clauses[id].size))
	for _, l := range s.lits(id) {
		if l != without {
			s.scratch = append(s.scratch, s.aliases[l])
		}
	}
	return s.scratch
}

// implicationGraph holds the literals that l implies in targets[starts[l]:starts[l+1]].
type implicationGraph struct {
	meter   *work.Meter
	starts  []uint32
	targets []qbf.Lit
}

func newImplicationGraph(meter *work.Meter, numLits int, binaries []binary) implicationGraph {
	g := implicationGraph{meter, work.Make[uint32](meter, numLits+1), work.Make[qbf.Lit](meter, 2*len(binaries))}
	for _, b := range binaries {
		meter.Tick(1)
		g.starts[b[0].Not()]++
		g.starts[b[1].Not()]++
	}
	for l := range numLits {
		g.starts[l+1] += g.starts[l]
	}
	meter.Tick(numLits / 4)
	for _, b := range binaries {
		meter.Tick(2)
		for i, l := range b {
			g.starts[l.Not()]--
			g.targets[g.starts[l.Not()]] = b[1-i]
		}
	}
	return g
}

func (g implicationGraph) release() {
	work.Free(g.meter, g.starts)
	work.Free(g.meter, g.targets)
}

// components visits the strongly connected components of two or more literals (Tarjan's algorithm).
func (g implicationGraph) components(visit func([]qbf.Lit)) {
	type frame struct {
		l           qbf.Lit
		next, place uint32
	}
	const finished = math.MaxUint32
	var path []frame
	var open []qbf.Lit
	low := work.Make[uint32](g.meter, len(g.starts)-1) // 1 + the lowest place in open that a literal reaches
	enter := func(l qbf.Lit) {
		open = work.Append(g.meter, open, l)
		low[l] = uint32(len(open))
		path = work.Append(g.meter, path, frame{l, g.starts[l], low[l]})
	}
	for root := range qbf.Lit(len(low)) {
		if low[root] == 0 && g.starts[root] < g.starts[root+1] {
			enter(root)
		}
		for len(path) > 0 {
			g.meter.Tick(1)
			top := &path[len(path)-1]
			if top.next < g.starts[top.l+1] {
				if target := g.targets[top.next]; low[target] == 0 {
					enter(target)
				} else {
					low[top.l] = min(low[top.l], low[target])
					top.next++
				}
			} else if done := pop(&path); low[done.l] == done.place {
				members := open[done.place-1:]
				if len(members) > 1 {
					visit(members)
				}
				for _, l := range members {
					low[l] = finished
				}
				open = open[:done.place-1]
			}
		}
	}
	work.Free(g.meter, path)
	work.Free(g.meter, open)
	work.Free(g.meter, low)
}
