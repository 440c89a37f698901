//go:build long

package build

// Long makes the property tests run long.
const Long = true
