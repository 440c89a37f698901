package ddkernel

import "slices"

// role is what the current operation does at a level.
type role uint8

const (
	unselected role = iota
	selected
	opposed // the negation of a literal that is being made true
)

// selection is the set of levels that an operation takes as an argument.
type selection struct {
	roles  []role   // by level
	levels []uint32 // sorted; every level with a role is here, or is the partner of one that is
	end    uint32   // no level from here on has a role
	key    edge     // a chain of nodes that names the set in the cache
}

// resetSelection empties the selection and returns room for n levels, which the caller fills
// before sealSelection.
func (s *store) resetSelection(n int) []uint32 {
	roles := s.selection.roles
	for _, level := range s.selection.levels {
		if int(level) < len(roles) {
			roles[level] = unselected
		}
		if int(level^1) < len(roles) {
			roles[level^1] = unselected
		}
	}
	return resize(&s.limits, &s.selection.levels, n)
}

// sealSelection gives the levels their role. chain puts a level on top of the key.
func (s *store) sealSelection(chain func(level uint32, below edge) edge) {
	sel := &s.selection
	slices.Sort(sel.levels)
	sel.levels = slices.Compact(sel.levels)
	sel.key, sel.end = 1, 0
	for _, level := range slices.Backward(sel.levels) {
		if int(level) >= len(sel.roles) {
			check(ErrArgument)
		}
		sel.roles[level], sel.end = selected, max(sel.end, level+1)
		sel.key = chain(level, sel.key)
		s.step(1)
	}
}
