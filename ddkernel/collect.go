package ddkernel

// leastCrowd is the number of nodes below which a collection is not worth the cache that it empties.
const leastCrowd = 1 << 15

// Nodes returns the number of nodes in use, garbage included.
func (s *store) Nodes() int { return s.used }

// Crowded reports whether a collection is likely to repay its cost.
func (s *store) Crowded() bool { return s.used >= max(leastCrowd, 2*s.survivors, len(s.nodes)/8*5) }

// Close releases the manager's memory to its host. The manager must not be used again.
func (s *store) Close() {
	s.release(s.held)
	*s = store{}
}

// reach lists the inner nodes under the roots, children first. Until the next call, place finds a
// node in the list. Each call marks with higher numbers than the last, so none has to unmark.
func reach[Handle ~uint32](s *store, roots ...Handle) []uint32 {
	if s.nextMark >= 1<<31 {
		clearInSteps(&s.limits, s.marks)
		s.nextMark = 1
	}
	s.firstMark = s.nextMark
	resize(&s.limits, &s.reached, s.used)
	for _, root := range roots {
		s.validate(edge(root))
		s.visit(uint32(root) >> 1)
	}
	return s.reached[:s.nextMark-s.firstMark]
}

func (s *store) visit(index uint32) {
	if index == 0 || s.marks[index] >= s.firstMark {
		return
	}
	n := &s.nodes[index]
	s.visit(n.low >> 1)
	s.visit(n.high >> 1)
	s.reached[s.nextMark-s.firstMark], s.marks[index] = index, s.nextMark
	s.nextMark++
	s.step(int(index & 1))
}

// place returns the position of e's node in the list of reach, counting from 1. The terminal has 0.
func (s *store) place(e edge) int {
	if e <= 1 {
		return 0
	}
	return int(s.marks[e>>1]-s.firstMark) + 1
}

func collect[Handle ~uint32](s *store, roots []Handle) (err error) {
	defer catch(&err)
	s.begin()
	reach(s, roots...)
	s.unswept, s.keptMark = true, s.firstMark
	s.sweep()
	return nil
}

// sweep frees the nodes that are not marked, and files the rest anew. If it is interrupted, it can
// start again.
func (s *store) sweep() {
	clearInSteps(&s.limits, s.unique.slots)
	clearInSteps(&s.limits, s.cache.entries)
	s.vacant = 0
	kept := 0
	for index := s.end - 1; index > 0; index-- {
		if s.marks[index] < s.keptMark || s.nodes[index].level == vacantLevel {
			s.vacate(index)
		} else {
			kept++
		}
		if index%16 == 0 {
			s.step(1)
		}
	}
	s.fill(s.unique)
	s.used, s.survivors, s.unswept = kept, kept, false
}
