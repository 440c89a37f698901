package dynqbf

import (
	"cmp"
	"slices"

	"github.com/qrace/qrace/ddkernel"
	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/qbf"
)

// essential drops, in place, the choices that the player of a level has no need of (algorithm 5).
func (s *solver) essential(at level, choices []choice) []choice {
	if len(choices) == 1 {
		return choices
	}
	player := s.player(at)
	won := nest(wins(player, ddkernel.True))
	for i, c := range choices {
		if c.nest == won {
			return choices[i : i+1]
		}
	}
	slices.SortFunc(choices, func(a, b choice) int {
		s.meter.Tick(1)
		return cmp.Compare(a.nest, b.nest)
	})
	choices = slices.CompactFunc(choices, func(a, b choice) bool { return a.nest == b.nest })
	if lost := won ^ 1; choices[0].nest == lost && len(choices) > 1 {
		choices = choices[1:] // the constants sort first
	}
	if !s.subsume {
		return choices
	}
	kept := choices[:0]
	for _, c := range choices {
		if at := s.findBetter(player, kept, c.nest); at >= 0 {
			// What beats one choice often beats the next.
			kept[at/2], kept[at] = kept[at], kept[at/2]
			continue
		}
		unbeaten := kept[:0]
		for _, rival := range kept {
			if !s.serves(player, c.nest, rival.nest) {
				unbeaten = append(unbeaten, rival)
			}
		}
		kept = unbeaten[:len(unbeaten)+1]
		kept[len(unbeaten)] = c
	}
	s.statistics.subsumed += int64(len(choices) - len(kept))
	return kept
}

func (s *solver) findBetter(player qbf.Quantifier, rivals []choice, n nest) int {
	for at, rival := range rivals {
		if s.serves(player, rival.nest, n) {
			return at
		}
	}
	return -1
}

// serves reports whether a is at least as good for a player as b, whatever it is later joined with.
// It goes beyond the paper's test for subsets: whatever the player can pick in b is matched by a pick
// in a, and whatever the opponent can pick in a is matched by a pick in b.
func (s *solver) serves(player qbf.Quantifier, a, b nest) bool {
	if a == b {
		return true
	}
	if (a | b).isLeaf() {
		s.meter.Tick(3)
		return work.Must(s.bdd.Implies(wins(player, b.function()), wins(player, a.function())))
	}
	at := min(s.levelOf(a), s.levelOf(b))
	if s.player(at) != player {
		player, a, b = player.Opponent(), b, a
	}
	if known, ok := s.memo.find(s.comparing, a, b); ok {
		return known == truth
	}
	var aloneA, aloneB [1]nest
	replies, result := s.choices(a, at, &aloneA), truth
	for _, pick := range s.choices(b, at, &aloneB) {
		if !s.matched(player, replies, pick) {
			result = falsity
			break
		}
	}
	return s.memo.remember(s.comparing, a, b, result) == truth
}

func (s *solver) matched(player qbf.Quantifier, replies []nest, pick nest) bool {
	s.meter.Tick(1)
	if _, found := slices.BinarySearch(replies, pick); found {
		return true
	}
	for _, reply := range replies {
		if s.serves(player, reply, pick) {
			return true
		}
	}
	return false
}
