package chart

import (
	"fmt"
	"strings"
	"sync"

	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"github.com/signintech/gopdf/fontmaker/core"
)

// metrics are Liberation Sans's, which Arial and Helvetica share, so an SVG fits with any of them.
var metrics = sync.OnceValue(func() *core.TTFParser {
	var font core.TTFParser
	if err := font.ParseFontData(liberationsansregular.TTF); err != nil {
		panic(err) // the font is compiled in
	}
	return &font
})

// inFont spells out the characters that the font lacks, which a PDF would otherwise drop.
func inFont(words string) string {
	var spelt strings.Builder
	for _, r := range words {
		if metrics().Chars()[int(r)] == 0 {
			fmt.Fprintf(&spelt, "<U+%04X>", r)
		} else {
			spelt.WriteRune(r)
		}
	}
	return spelt.String()
}

func measure(words string) float64 {
	font, units := metrics(), uint(0)
	for _, r := range inFont(words) {
		units += font.Widths()[min(int(font.Chars()[int(r)]), len(font.Widths())-1)]
	}
	return fontSize * float64(units) / float64(font.UnitsPerEm())
}

// shorten keeps both ends, since a journal's path differs from another's at the end.
func shorten(words string, room float64) string {
	letters := []rune(words)
	for kept := min(len(letters)-1, int(room)); kept >= 0 && measure(words) > room; kept-- {
		words = string(letters[:kept/3]) + "…" + string(letters[len(letters)-(kept-kept/3):])
	}
	return words
}
