// Package build turns the build tags "debug" and "long" into constants.
package build

// Rounds picks the size of a property test: quick by default, long under the tag "long".
func Rounds(quick, long int) int {
	if Long {
		return long
	}
	return quick
}
