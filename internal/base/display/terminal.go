package display

import (
	"os"

	"golang.org/x/term"
)

// Columns returns a function that tells the width of a terminal, or nil if the file is none that can be drawn on.
func Columns(out *os.File) func() int {
	if !term.IsTerminal(int(out.Fd())) || os.Getenv("TERM") == "dumb" {
		return nil
	}
	return func() int {
		if width, _, err := term.GetSize(int(out.Fd())); err == nil && width > 0 {
			return width
		}
		return 80
	}
}
