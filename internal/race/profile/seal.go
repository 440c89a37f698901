package profile

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"slices"
)

// Author is a command that writes profiles, and replaces only its own.
type Author string

// Seal adds a last comment, by which an edit shows.
func (a Author) Seal(text []byte) []byte {
	return fmt.Appendf(slices.Clip(text), "\n# Written by %s, which will not overwrite it once it is edited. Checksum %.8x\n", a, sha256.Sum256(text))
}

// Unseal returns the text before the seal, and whether the author's seal is there and fits.
func (a Author) Unseal(text []byte) ([]byte, bool) {
	before := text[:max(len(text)-len(a.Seal(nil)), 0)]
	return before, bytes.Equal(text, a.Seal(before))
}
