package ddkernel

import (
	"cmp"
	"math/bits"
	"slices"
)

// Sift collects garbage, then moves each variable to the level where the roots are smallest
// (Rudell), the most populous first. It starts on no further variable once it has visited effort
// nodes. The roots keep their handles and their meaning; no other handle does.
func (m *BDD) Sift(effort int, roots ...Func) (err error) {
	defer catch(&err)
	check(m.Collect(roots...))
	s := sifter{BDD: m}
	defer s.releaseScratch()
	s.fileNodes(roots)
	for _, v := range s.byPopulation() {
		if s.visits >= effort {
			break
		}
		s.siftVariable(v)
	}
	m.sweep()
	return nil
}

// layer is the nodes of one level, linked through their marks.
type layer struct {
	level, first uint32
	size         int
}

// sifter reorders without the unique table, which a sweep rebuilds afterwards.
type sifter struct {
	*BDD
	layers  []layer // only the levels in use, top first
	queue   []Var
	lower   []uint32 // the unique table of the lower level of a swap
	visits  int
	refusal error // from the host, held back until a swap is complete
}

func (s *sifter) releaseScratch() {
	s.release(bytesOf[layer](cap(s.layers)) + bytesOf[Var](cap(s.queue)) + bytesOf[uint32](cap(s.lower)))
}

func (s *sifter) file(l *layer, index uint32) {
	s.nodes[index].level, s.marks[index] = l.level, l.first
	l.first = index
	l.size++
}

// fileNodes counts references and sorts the nodes into layers.
func (s *sifter) fileNodes(roots []Func) {
	for level := range resize(&s.limits, &s.layers, len(s.varAt)) {
		s.layers[level].level = uint32(level)
	}
	s.unswept, s.keptMark, s.nextMark = true, 0, 1<<31
	for index := range s.end {
		s.nodes[index].extra = 0
		s.step(int(index & 1))
	}
	for index := uint32(1); index < s.end; index++ {
		if n := s.nodes[index]; n.level != vacantLevel {
			s.file(&s.layers[n.level], index)
			s.refer(n.low, n.high)
			s.step(1)
		}
	}
	for _, root := range roots {
		s.nodes[root>>1].extra++
	}
	s.layers = slices.DeleteFunc(s.layers, func(l layer) bool { return l.size == 0 })
}

func (s *sifter) refer(low, high edge) {
	s.nodes[low>>1].extra++
	s.nodes[high>>1].extra++
}

func (s *sifter) unrefer(low, high edge) {
	s.nodes[low>>1].extra--
	s.nodes[high>>1].extra--
}

func (s *sifter) position(v Var) int {
	at, _ := slices.BinarySearchFunc(s.layers, s.levelOf[v], func(l layer, level uint32) int {
		return cmp.Compare(l.level, level)
	})
	return at
}

func (s *sifter) byPopulation() []Var {
	queue := resize(&s.limits, &s.queue, len(s.layers))
	for at := range queue {
		queue[at] = Var(at)
	}
	slices.SortFunc(queue, func(a, b Var) int { return cmp.Compare(s.layers[b].size, s.layers[a].size) })
	for i, at := range queue {
		queue[i] = s.varAt[s.layers[at].level]
	}
	return queue
}

// siftVariable tries v towards the nearer end, then the other, and leaves it where it did best.
func (s *sifter) siftVariable(v Var) {
	start := s.position(v)
	at, best, least := start, start, s.used
	moveTowards := func(goal int) {
		if at < goal {
			s.swap(at)
			at++
		} else {
			at--
			s.swap(at)
		}
	}
	ends := [2]int{0, len(s.layers) - 1}
	if 2*start > len(s.layers) {
		ends[0], ends[1] = ends[1], ends[0]
	}
	for _, end := range ends {
		for at != start {
			moveTowards(start)
		}
		for at != end && s.used <= least+least/8 {
			moveTowards(end)
			if s.used < least {
				best, least = at, s.used
			}
		}
	}
	for at != best {
		moveTowards(best)
	}
}

// swap exchanges the variables of a layer and the next. Every node keeps its function.
func (s *sifter) swap(at int) {
	oldUpper, oldLower := s.layers[at], s.layers[at+1]
	for s.room() < 2*oldUpper.size {
		s.grow()
	}
	resize(&s.limits, &s.lower, 2<<bits.Len(uint(2*oldUpper.size)))
	upper, lower := layer{level: oldUpper.level}, layer{level: oldLower.level}

	// A node with no child in the lower layer just sinks. The others stay, and test the rising variable.
	for index, next := oldUpper.first, uint32(0); index != 0; index = next {
		next = s.next(index)
		if n := &s.nodes[index]; s.level(n.low) == lower.level || s.level(n.high) == lower.level {
			s.file(&upper, index)
		} else {
			s.file(&lower, index)
		}
	}
	if upper.size > 0 {
		clear(s.lower)
		for index := lower.first; index != 0; index = s.next(index) {
			*s.slot(s.nodes[index].low, s.nodes[index].high) = index
		}
	}
	for index := upper.first; index != 0; index = s.next(index) {
		n := &s.nodes[index]
		f00, f01 := s.cofactors(n.low, lower.level)
		f10, f11 := s.cofactors(n.high, lower.level)
		s.unrefer(n.low, n.high)
		n.low, n.high = s.lowerNode(&lower, f00, f10), s.lowerNode(&lower, f01, f11)
		s.refer(n.low, n.high)
	}
	// The children of a node that dies here live on under the new lower nodes.
	for index, next := oldLower.first, uint32(0); index != 0; index = next {
		next = s.next(index)
		if n := &s.nodes[index]; n.extra > 0 {
			s.file(&upper, index)
		} else {
			s.unrefer(n.low, n.high)
			s.vacate(index)
			s.used--
		}
	}

	s.layers[at], s.layers[at+1] = upper, lower
	sunk, risen := s.varAt[upper.level], s.varAt[lower.level]
	s.varAt[upper.level], s.varAt[lower.level] = risen, sunk
	s.levelOf[risen], s.levelOf[sunk] = upper.level, lower.level
	check(s.refusal)
}

// next follows a layer's list, and reports the work.
func (s *sifter) next(index uint32) uint32 {
	s.visits++
	if s.visits%(4*stepsPerCheckpoint) == 0 && s.refusal == nil {
		s.refusal = s.askHost()
	}
	return s.marks[index]
}

// slot returns where the lower node with these children is, or belongs.
func (s *sifter) slot(low, high edge) *uint32 {
	for at := int(hash(low, high, 0) >> 33); ; at++ {
		slot := &s.lower[at&(len(s.lower)-1)]
		if n := &s.nodes[*slot]; *slot == 0 || n.low == low && n.high == high {
			return slot
		}
	}
}

func (s *sifter) lowerNode(lower *layer, low, high edge) edge {
	if low == high {
		return low
	}
	negated := low & 1
	low, high = low^negated, high^negated
	slot := s.slot(low, high)
	if *slot == 0 {
		*slot = s.take()
		s.nodes[*slot] = node{low: low, high: high}
		s.refer(low, high)
		s.file(lower, *slot)
	}
	return *slot<<1 | negated
}
