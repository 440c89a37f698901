//go:build !windows

package display

import "os"

// TakesEscapes reports whether a terminal moves its cursor at ANSI codes.
func TakesEscapes(*os.File) bool { return true }
