package qbf

const (
	firstChunk   = 64
	largestChunk = 1 << 16
)

// pile is a list that grows in chunks. Unlike append, it leaves no outgrown copies behind,
// so memory peaks at twice the final size however late the collector runs.
type pile[T ~uint32 | ~int32] struct {
	top    []T
	full   [][]T
	inFull int
}

func (p *pile[T]) len() int { return p.inFull + len(p.top) }

func (p *pile[T]) push(element T) {
	if len(p.top) == cap(p.top) {
		p.addChunk()
	}
	p.top = append(p.top, element)
}

func (p *pile[T]) addChunk() {
	p.full = append(p.full, p.top)
	p.inFull += len(p.top)
	p.top = make([]T, 0, min(max(p.inFull, firstChunk), largestChunk))
}

// drain moves the elements to a slice, after a gap of zeros.
func (p *pile[T]) drain(gap int) []T {
	all := make([]T, gap, gap+p.len())
	for _, chunk := range p.full {
		all = append(all, chunk...)
	}
	all = append(all, p.top...)
	*p = pile[T]{}
	return all
}
