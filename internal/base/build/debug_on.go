//go:build debug

package build

// Debug turns on the invariant checks.
const Debug = true
