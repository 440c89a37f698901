package ddkernel

// A cache key is three words. The third is an operand of ite, the tagged key of the selection of an
// and-exists, or else one of these codes. No edge reaches the two top bits.
const (
	opAnd uint32 = 1<<31 + iota
	opRestrict
	opImplied
	opUnion
	opDifference
	opWith
	opWithout
	opAssign
	opErase
	opTrim
	opMinimal
	opMinimalUnion
	opUnsubsumed
	opProduct
	opStrengthen

	tagAndExists uint32 = 1 << 30
)

const (
	firstCacheSize     = 1 << 9
	maxCacheSize       = 1 << 24
	nodesPerCacheEntry = 8
)

// cacheEntry is empty when a is 0, since operations settle constants before they look here.
type cacheEntry struct {
	a, b, c uint32
	result  edge
}

// cache remembers results until others overwrite them.
type cache struct {
	entries []cacheEntry
	shift   uint8
	stored  int // by this operation, since the cache last grew
}

func newCache(size int) cache {
	return cache{entries: allocate[cacheEntry](size), shift: shiftFor(size)}
}

func (t *cache) entry(a, b, c uint32) *cacheEntry { return &t.entries[hash(a, b, c)>>(t.shift&63)] }

func (t *cache) find(a, b, c uint32) (edge, bool) {
	e := t.entry(a, b, c)
	return e.result, e.a == a && e.b == b && e.c == c
}

// remember caches and returns a result. Every recursion reports its work here.
func (s *store) remember(a, b, c uint32, result edge) edge {
	*s.cache.entry(a, b, c) = cacheEntry{a, b, c, result}
	s.credit--
	if s.credit < 0 {
		s.checkpointAndAdapt()
	}
	return result
}

// checkpointAndAdapt grows the cache when one operation has overwritten all of it. Subsumption
// makes few nodes, yet takes exponential time once it forgets its results.
func (s *store) checkpointAndAdapt() {
	s.checkpoint()
	s.cache.stored += stepsPerCheckpoint
	if s.cache.stored > 2*len(s.cache.entries) {
		s.growCache()
	}
}

// growCache doubles the cache if memory allows.
func (s *store) growCache() {
	s.cache.stored = 0
	size := 2 * len(s.cache.entries)
	garbage := bytesOf[cacheEntry](size)
	if size > maxCacheSize || s.reserve(garbage) != nil {
		return
	}
	defer func() { s.release(garbage) }()

	grown := newCache(size)
	for i, e := range s.cache.entries {
		if e.a != 0 {
			*grown.entry(e.a, e.b, e.c) = e
		}
		if i%8 == 0 {
			s.step(1)
		}
	}
	s.cache = grown
	garbage /= 2
}
