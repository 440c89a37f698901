package certificate

import (
	"container/heap"
	"math/rand/v2"
	"slices"

	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/qbf"
)

const (
	// Each gate pays for creditPerGate steps of comparing parities, which keeps their sum linear.
	creditPerGate = 32
	// A window has at most windowInputs, whose truth table is one word, and windowGates.
	windowInputs, windowGates = 6, 16
)

// simplifier makes gates in a SAT solver, and sees for itself what that would take quadratic time over:
// gates that are alike, parities that cancel, and clauses that hold by the few gates beneath them.
type simplifier struct {
	tseitin
	meter  *work.Meter
	random *rand.PCG
	truth  qbf.Lit
	nodes  []node // by variable, each after its operands
	pairs  map[[2]qbf.Lit]qbf.Lit
	sums   map[uint64]qbf.Var
	credit int
}

type node struct {
	// operands are those of a conjunction of two, if it is one.
	operands      [2]qbf.Lit
	isPair, isXor bool
	// sum is random, but for an exclusive or it is that of its two sides. It only suggests what to compare.
	sum uint64
}

func newSimplifier(meter *work.Meter, sink clauseSink) *simplifier {
	s := &simplifier{tseitin: tseitin{sink}, meter: meter, random: rand.NewPCG(0, 0), pairs: map[[2]qbf.Lit]qbf.Lit{}}
	s.truth = s.add(s.tseitin.and(), node{})
	s.sums = map[uint64]qbf.Var{0: s.truth.Var()}
	return s
}

func (s *simplifier) add(l qbf.Lit, n node) qbf.Lit {
	s.nodes = work.Append(s.meter, s.nodes, n)
	return l
}

func (s *simplifier) input() qbf.Lit { return s.add(s.tseitin.input(), node{sum: s.random.Uint64()}) }

func (s *simplifier) and(operands ...qbf.Lit) qbf.Lit {
	s.meter.Tick(4 + len(operands))
	if slices.Contains(operands, s.truth.Not()) {
		return s.truth.Not()
	}
	operands = slices.DeleteFunc(operands, func(l qbf.Lit) bool { return l == s.truth })
	switch len(operands) {
	case 0:
		return s.truth
	case 1:
		return operands[0]
	case 2:
		return s.pair(min(operands[0], operands[1]), max(operands[0], operands[1]))
	}
	return s.add(s.tseitin.and(operands...), node{sum: s.random.Uint64()})
}

func (s *simplifier) pair(a, b qbf.Lit) qbf.Lit {
	key := [2]qbf.Lit{a, b}
	gate, isKnown := s.pairs[key]
	switch {
	case isKnown:
		return gate
	case a == b:
		return a
	case a == b.Not():
		return s.truth.Not()
	}
	work.Check(s.meter.Reserve(2 * work.EntryBytes))
	s.credit += creditPerGate
	n := node{operands: key, isPair: true, sum: s.random.Uint64()}
	left, right := s.nodes[a.Var()], s.nodes[b.Var()]
	p, q := left.operands[0], left.operands[1]
	if !a.Positive() && !b.Positive() && left.isPair && right.isPair && right.operands == [2]qbf.Lit{p.Not(), q.Not()} {
		n.isXor, n.sum = true, s.nodes[p.Var()].sum^s.nodes[q.Var()].sum
		gate, isKnown = s.findParity(p, q, n.sum)
	}
	if !isKnown {
		gate = s.add(s.tseitin.and(a, b), n)
		if n.isXor {
			s.sums[n.sum], s.sums[s.nodes[p.Var()].sum], s.sums[s.nodes[q.Var()].sum] = gate.Var(), p.Var(), q.Var()
		}
	}
	s.pairs[key] = gate
	return gate
}

// findParity looks for a literal that is the exclusive or of two. It takes the three apart, and all must cancel.
func (s *simplifier) findParity(p, q qbf.Lit, sum uint64) (_ qbf.Lit, found bool) {
	twin, found := s.sums[sum]
	if !found {
		return 0, false
	}
	var terms latestFirst
	isOdd := false
	include := func(lits ...qbf.Lit) {
		for _, l := range lits {
			if l.Var() == s.truth.Var() {
				isOdd = isOdd != l.Positive()
				continue
			}
			isOdd = isOdd == l.Positive()
			heap.Push(&terms, l.Var())
		}
	}
	for include(p, q, twin.Pos()); len(terms) > 0; s.credit-- {
		s.meter.Tick(10)
		latest := heap.Pop(&terms).(qbf.Var)
		switch n := s.nodes[latest]; {
		case len(terms) > 0 && terms[0] == latest:
			heap.Pop(&terms)
		case n.isXor && s.credit > 0:
			sides := s.nodes[n.operands[0].Var()].operands
			include(sides[0], sides[1])
		default:
			return 0, false
		}
	}
	return twin.Lit(!isOdd), true
}

// latestFirst is a heap.
type latestFirst []qbf.Var

func (h latestFirst) Len() int           { return len(h) }
func (h latestFirst) Less(i, j int) bool { return h[i] > h[j] }
func (h latestFirst) Swap(i, j int)      { h[i], h[j] = h[j], h[i] }
func (h *latestFirst) Push(v any)        { *h = append(*h, v.(qbf.Var)) }

func (h *latestFirst) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}

// holdsLocally reports whether a short clause is true whatever the inputs of a window around it are.
func (s *simplifier) holdsLocally(clause []qbf.Lit) bool {
	if len(clause) > windowInputs {
		return slices.Contains(clause, s.truth)
	}
	s.meter.Tick(2 * windowGates)
	// The window is sorted. Its gates are at the end, and before them are its inputs.
	window, inputs := make([]qbf.Var, 0, windowInputs+windowGates+2), 0
	include := func(lits ...qbf.Lit) {
		for _, l := range lits {
			if at, found := slices.BinarySearch(window, l.Var()); !found {
				window, inputs = slices.Insert(window, at, l.Var()), inputs+1
			}
		}
	}
	include(clause...)
	for 0 < inputs && inputs < windowInputs && len(window)-inputs < windowGates && s.nodes[window[inputs-1]].isPair {
		inputs--
		include(s.nodes[window[inputs]].operands[:]...)
	}
	tables := [windowInputs + windowGates]uint64{
		0xaaaaaaaaaaaaaaaa, 0xcccccccccccccccc, 0xf0f0f0f0f0f0f0f0, 0xff00ff00ff00ff00, 0xffff0000ffff0000, 0xffffffff00000000,
	}
	table := func(l qbf.Lit) uint64 {
		at, _ := slices.BinarySearch(window, l.Var())
		return tables[at] ^ -uint64(l&1)
	}
	for at, v := range window {
		if operands := s.nodes[v].operands; at >= inputs {
			tables[at] = table(operands[0]) & table(operands[1])
		} else if v == s.truth.Var() {
			tables[at] = ^uint64(0)
		}
	}
	var holds uint64
	for _, l := range clause {
		holds |= table(l)
	}
	return holds == ^uint64(0)
}
