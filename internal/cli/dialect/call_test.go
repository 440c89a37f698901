package dialect

import (
	"slices"
	"testing"
)

func TestASolverThatIgnoresExtraArgumentsKeepsATimeLimit(t *testing.T) {
	c := Call{Dialect: Dialect{ignoresExtras: true}}
	for word, kept := range map[string]int{"900": 2, "0.5": 2, "1m30s": 2, "5µs": 2, "result.txt": 1, "sun": 1} {
		args := []string{"file", word}
		if own, ignored := c.Arguments(args); !slices.Equal(own, args[:kept]) || !slices.Equal(ignored, args[kept:]) {
			t.Errorf("%s: kept %q and ignored %q", word, own, ignored)
		}
	}
}

func TestRAReQSTakesBundledLettersAndDigits(t *testing.T) {
	for _, word := range []string{"-uupbh3", "-u3", "-b2"} {
		c := Named("rareqs")
		if err := c.Translate([]string{word, "file"}); err != nil || !slices.Equal(c.Own, []string{"file"}) {
			t.Errorf("%s: qrace gets %q (%v)", word, c.Own, err)
		}
	}
}
