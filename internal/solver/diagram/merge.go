package diagram

import (
	"github.com/qrace/qrace/ddkernel"
	"github.com/qrace/qrace/qbf"
)

// Merge combines one or more diagrams in rounds of neighbouring pairs, so that no large result is
// rebuilt once for each small operand. It overwrites the slice.
func Merge[D any](diagrams []D, combine func(a, b D) D) D {
	for len(diagrams) > 1 {
		merged := diagrams[:0]
		for i := 0; i+1 < len(diagrams); i += 2 {
			merged = append(merged, combine(diagrams[i], diagrams[i+1]))
		}
		if len(diagrams)%2 == 1 {
			merged = append(merged, diagrams[len(diagrams)-1])
		}
		diagrams = merged
	}
	return diagrams[0]
}

// Signed returns the function of a circuit's edge, given that of its node.
func Signed(f ddkernel.Func, e qbf.Lit) ddkernel.Func {
	if e.Positive() {
		return f
	}
	return f.Not()
}
