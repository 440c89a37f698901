package limits

import (
	"testing"
	"time"
)

func TestTimeLimits(t *testing.T) {
	for text, want := range map[string]time.Duration{
		"90": 90 * time.Second, "0.5": time.Second / 2, "1h30m": 90 * time.Minute, "0": 0, "1e99": 876000 * time.Hour,
		"-1": -1, "soon": -1, "NaN": -1, "": -1,
	} {
		got := Duration(-1)
		if err := got.Set(text); time.Duration(got) != want || (err != nil) != (want < 0) {
			t.Errorf("%q: got %v (%v), want %v", text, time.Duration(got), err, want)
		}
	}
}

func TestMemorySizes(t *testing.T) {
	for text, want := range map[string]Size{
		"4G": 4 << 30, "4gb": 4 << 30, "512MiB": 512 << 20, "1.5G": 3 << 29, "2097152": 2 << 20,
		"4096": 0, "-1G": 0, "lots": 0, "": 0, "99999999999T": 0,
	} {
		var got Size
		if err := got.Set(text); got != want || (err != nil) != (want == 0) {
			t.Errorf("%q: got %d (%v), want %d", text, got, err, want)
		}
	}
}
