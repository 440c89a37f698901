package qbf

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf16"
)

const clean = "p cnf 3 2\na 1 0\ne 2 3 0\n1 -2 0\n-1 2 3 0\n"

func written(t interface{ Fatal(...any) }, f *Formula) string {
	var text strings.Builder
	if err := f.WriteQDIMACS(&text); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

func wholeAndByBytes(input string) []io.Reader {
	return []io.Reader{strings.NewReader(input), iotest.OneByteReader(strings.NewReader(input))}
}

func wantText(t *testing.T, input, want string) {
	t.Helper()
	for _, r := range wholeAndByBytes(input) {
		if f, err := Read(r, ReadOptions{Strict: true}); err != nil {
			t.Errorf("%.80q: %v", input, err)
		} else if got := written(t, f); got != want {
			t.Errorf("%.80q is read as %q, want %q", input, got, want)
		}
	}
}

func wantRefusal(t *testing.T, input, want string) {
	t.Helper()
	for _, r := range wholeAndByBytes(input) {
		if _, err := Read(r, ReadOptions{Name: "f"}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.80q: got %v, want %q", input, err, want)
		}
	}
}

func utf16Of(text string, order binary.AppendByteOrder) string {
	var encoded []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		encoded = order.AppendUint16(encoded, unit)
	}
	return string(encoded)
}

func TestSpellingsOfOneFormula(t *testing.T) {
	for name, input := range map[string]string{
		"clean":                clean,
		"byte-order mark":      "\ufeff" + clean,
		"CRLF":                 strings.ReplaceAll(clean, "\n", "\r\n"),
		"CR":                   strings.ReplaceAll("c x\n"+clean, "\n", "\r"),
		"tabs":                 strings.ReplaceAll(clean, " ", "\t"),
		"blanks":               "\n " + strings.ReplaceAll(clean, "\n", "  \n\n\f "),
		"no final newline":     strings.TrimSpace(clean),
		"bytes in a comment":   "c\x00\xff\xfe p 1 0 \x1a\n" + clean,
		"long comment":         strings.Repeat("c", 400_000) + " 1 0\n" + clean,
		"long clause":          strings.Replace(clean, "-2", strings.Repeat("-2 ", 150_000), 1),
		"comments anywhere":    "cccc\np cnf 3 2 c x\na 1 0 c x\nc\ne 2\ncx\n3 0\n1 c x\ncx\n-2 0 cx 1 0\n-1 2 3 0c x\nc",
		"SATLIB trailer":       clean + "%\n0\n\n",
		"split and joined":     "p cnf 3 2\na 1 0 e 2 3 0 1\n-2\n0 -1 2 3 0",
		"empty and adjacent":   "p cnf 3 2\ne 0\na 1 0\ne 2 0\na 0\ne3 0\n1 -2 0\n-1 2 3 0\n",
		"signs and zeros":      "p cnf 3 2\na +1 0\ne 2 3 0\n+1 -000000000002 00\n-1 2 3 0\n",
		"repeats, a tautology": "p cnf 3 3\na 1 0\ne 2 3 0\n-2 1 1 0\n2 3 -2 0\n3 2 -1 3 0\n",
	} {
		t.Run(name, func(t *testing.T) { wantText(t, input, clean) })
	}
	for _, order := range []binary.AppendByteOrder{binary.LittleEndian, binary.BigEndian} {
		for _, start := range []string{"", "\ufeff", "c日本\r\n", "\n"} {
			wantText(t, utf16Of(start+clean, order), clean)
		}
	}
}

func TestOddFormulas(t *testing.T) {
	for input, want := range map[string]string{
		"p cnf 0 0":                           "p cnf 0 0\n",
		"p cnf 0 1\n0":                        "p cnf 0 1\n0\n",
		"p cnf 2 0\na 2 1 0":                  "p cnf 2 0\na 2 1 0\n",
		"p cnf 2 1\n2 -1 0":                   "p cnf 2 1\ne 2 1 0\n2 -1 0\n",
		"p cnf 2 1\na 1 0\n1 2 0":             "p cnf 2 1\ne 2 0\na 1 0\n2 1 0\n",
		"p cnf 3 1\ne 1 0\na 2 0\n2 3 0":      "p cnf 3 1\ne 3 1 0\na 2 0\n3 2 0\n",
		"p cnf 2 1\na 1 2 0\n1 2 0":           "p cnf 2 1\na 1 2 0\n1 2 0\n",
		"p cnf 2147483647 1\n-2147483647 0\n": "p cnf 2147483647 1\ne 2147483647 0\n-2147483647 0\n",
	} {
		wantText(t, input, want)
	}
}

func TestRefusals(t *testing.T) {
	const header = "p cnf 3 2\n"
	for input, want := range map[string]string{
		"":                                  "f:1: the input is empty",
		"c only\n\n":                        "f:1: the input is empty",
		header + "e 1 0\na 2 1 0":           "f:3: variable 1 is bound twice",
		header + "e -1 0":                   "f:2: cannot bind -1",
		header + "1 0\ne 2 0":               "f:3: quantifier after a clause",
		header + "1\na 2 0":                 "f:3: quantifier after a clause",
		header + "e 1\na 2 0":               "f:3: the quantifier line before this has no closing 0",
		header + "e 1 2":                    "f:2: the input is cut short",
		header + "1 2\n\n":                  "f:2: the input is cut short: clause 1 of 2",
		"1 2 0\n1":                          "f:2: the input may be cut short",
		header + "1 x 0":                    `f:2: "x" is not a number`,
		header + "1 cat 0\n2 0":             `f:2: "cat" is not a number`,
		header + "1-2 0":                    `f:2: "1-2" is not a number`,
		header + "1 - 2 0":                  `f:2: "-" is not a number`,
		header + "1.0 0":                    `f:2: "1.0" is not a number`,
		header + "\u22121 0":                `f:2: "\u22121" is not a number`,
		header + "1 -0":                     `f:2: "-0" is not a literal`,
		header + "2147483648 0":             "f:2: the number \"2147483648\" is past 32 bits",
		header + "-2147483648 0":            "past 32 bits",
		header + "18446744073709551617 0":   "past 32 bits",
		header + strings.Repeat("0", 1<<17): "past 32 bits",
		"p cnf 4294967296 1":                "past 32 bits",
		header + "a 1 0\nd 2 1 0":           `f:3: a "d" line belongs to DQDIMACS, and DQBF is not supported`,
		header + header:                     "f:2: a second header",
		"1 0\n" + header:                    "f:2: the header follows a clause",
		"p cnf 3\n1 0":                      "f:1: the header is not of the form",
		"p cnf 3":                           "f:1: the header is not of the form",
		"p cnf 3 2 0":                       "f:1: the header is not of the form",
		"p wcnf 3 2":                        "f:1: the header is not of the form",
		"p cnf -3 2":                        "f:1: the header is not of the form",
		header + "1 0\n%\n2 0":              `f:4: "2" follows the %`,
		"c\r\n\r\nc\rc\n\rx":                `f:6: "x"`,
	} {
		wantRefusal(t, input, want)
	}
}

func TestWarningsAreRefusalsWhenStrict(t *testing.T) {
	for input, want := range map[string]string{
		"c\np cnf 1 1\n1 2 0": "input:2: the header's variable count is 1, but variable 2 occurs",
		"p cnf 2 5\n1 2 0":    "input:1: the header's clause count is 5, but the input has 1",
		"p cnf 2 0\n1 2 0":    "input:1: the header's clause count is 0, but the input has 1",
		"p cnf 2 1\n1 2\n":    "input:2: the last clause has no closing 0",
		"1 2 0":               `input:1: there is no header "p cnf VARS CLAUSES"`,
	} {
		var warnings []string
		f, err := Read(strings.NewReader(input), ReadOptions{Warn: func(p *Problem) { warnings = append(warnings, p.Error()) }})
		if err != nil || written(t, f) != "p cnf 2 1\ne 1 2 0\n1 2 0\n" || !slices.Equal(warnings, []string{want}) {
			t.Errorf("%q: error %v, warnings %q", input, err, warnings)
		}
		if _, err := Read(strings.NewReader(input), ReadOptions{Strict: true}); err == nil || err.Error() != want {
			t.Errorf("%q, strict: got %v", input, err)
		}
	}
}

func TestHeaderIsToldBeforeTheInputFails(t *testing.T) {
	var got Header
	broken := fmt.Errorf("connection lost: %w", io.EOF)
	input := io.MultiReader(strings.NewReader("p cnf 7 9\n1 0\n"), iotest.ErrReader(broken))
	_, err := Read(input, ReadOptions{OnHeader: func(h Header) { got = h }})
	if !errors.Is(err, broken) || got != (Header{7, 9}) {
		t.Errorf("header %v, error %v", got, err)
	}
}

func TestMissingFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "absent")
	if _, err := ReadFile(path, ReadOptions{}); !errors.Is(err, fs.ErrNotExist) || strings.Count(err.Error(), path) != 1 {
		t.Errorf("got %v", err)
	}
}

func allocatedBy(run func()) uint64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	run()
	runtime.ReadMemStats(&after)
	return after.TotalAlloc - before.TotalAlloc
}

func TestHugeNumbersCostNothing(t *testing.T) {
	bytes := allocatedBy(func() {
		f, err := Read(strings.NewReader("p cnf 2000000000 2000000000\n1999999999 0\n"), ReadOptions{})
		if err != nil || f.Header() != (Header{2e9, 2e9}) || f.NumVars() != 1 {
			t.Errorf("got %v, %v", f, err)
		}
	})
	if bytes > 1<<20 {
		t.Errorf("allocated %d bytes", bytes)
	}
}

// endless repeats its text for ever.
type endless struct {
	text string
	at   int
}

func (e *endless) Read(p []byte) (int, error) {
	for i := range p {
		p[i], e.at = e.text[e.at], (e.at+1)%len(e.text)
	}
	return len(p), nil
}

func TestLimitsEndEndlessInput(t *testing.T) {
	limit := size{bytes: 1 << 20, padding: 1 << 17, literals: 100_000, clauses: 50_000, vars: 2}
	for text, want := range map[string]string{
		" ":                           "131072 bytes of comments and blanks",
		"c":                           "131072 bytes of comments and blanks",
		"e 0\n":                       "131072 bytes of comments and blanks",
		"1 ":                          "100000 literals",
		"0\n":                         "50000 clauses",
		"1 2 3 0\n":                   "2 variables",
		"1" + strings.Repeat(" ", 50): "1048576 bytes of text",
	} {
		if _, err := readWithin(&endless{text: text}, ReadOptions{}, limit); err == nil || !strings.HasSuffix(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func randomText(vars, clauses int) string {
	rng := rand.New(rand.NewPCG(1, 1))
	text := fmt.Appendf(nil, "p cnf %d %d\ne", vars, clauses)
	for v := range vars {
		text = fmt.Appendf(text, " %d", v+1)
	}
	text = append(text, " 0\n"...)
	for range clauses {
		for range 2 + rng.IntN(4) {
			text = fmt.Appendf(text, "%d ", (1+rng.IntN(vars))*(1-2*rng.IntN(2)))
		}
		text = append(text, "0\n"...)
	}
	return string(text)
}

func TestMemoryLimitHolds(t *testing.T) {
	const buffers = 1 << 20
	text := randomText(10_000, 200_000)
	for limit, want := range map[int64]error{1 << 20: ErrMemory, 4 << 20: ErrMemory, 8 << 20: nil} {
		var err error
		bytes := allocatedBy(func() { _, err = Read(strings.NewReader(text), ReadOptions{MaxMemory: limit}) })
		if !errors.Is(err, want) || bytes > uint64(limit+buffers) {
			t.Errorf("limit %d: allocated %d, error %v", limit, bytes, err)
		}
	}
}

func BenchmarkRead(b *testing.B) {
	for _, vars := range []int{500, 200_000} {
		b.Run(fmt.Sprint(vars, " variables"), func(b *testing.B) {
			text := randomText(vars, 1_000_000)
			b.SetBytes(int64(len(text)))
			b.ReportAllocs()
			for b.Loop() {
				if _, err := Read(strings.NewReader(text), ReadOptions{}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
