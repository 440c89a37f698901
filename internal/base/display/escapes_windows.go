package display

import (
	"os"

	"golang.org/x/sys/windows"
)

// TakesEscapes reports whether a terminal moves its cursor at ANSI codes. A console must be asked to.
func TakesEscapes(out *os.File) bool {
	var mode uint32
	console := windows.Handle(out.Fd())
	return windows.GetConsoleMode(console, &mode) == nil && windows.SetConsoleMode(console, mode|windows.ENABLE_VIRTUAL_TERMINAL_PROCESSING) == nil
}
