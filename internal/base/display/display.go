// Package display makes users' text safe to show.
package display

import (
	"strconv"
	"strings"
	"unicode/utf8"
)

// Printable quotes a text that would move a terminal's cursor, break a line or not show at all.
func Printable(text string) string {
	if strings.ContainsFunc(text, func(r rune) bool { return r == utf8.RuneError || !strconv.IsGraphic(r) }) {
		return strconv.Quote(text)
	}
	return text
}
