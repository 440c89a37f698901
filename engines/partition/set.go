package partition

import "math/bits"

// set is a set of moves or of slots.
type set []uint64

func wordsFor(members int) int { return (members + 63) / 64 }

func (s set) has(i int) bool { return s[i/64]>>(i%64)&1 == 1 }
func (s set) remove(i int)   { s[i/64] &^= 1 << (i % 64) }

// fill makes it the numbers below n.
func (s set) fill(n int) {
	for w := range s {
		s[w] = fullWord(w, n)
	}
}

// fullWord returns one word of the set of the numbers below n.
func fullWord(w, n int) uint64 { return ^uint64(0) >> max(64*(w+1)-n, 0) }

// first returns the least member, or -1.
func (s set) first() int {
	for w, word := range s {
		if word != 0 {
			return 64*w + bits.TrailingZeros64(word)
		}
	}
	return -1
}

func (s set) count() (n int) {
	for _, word := range s {
		n += bits.OnesCount64(word)
	}
	return n
}
