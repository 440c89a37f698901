package qbf

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"
)

// The matrix is key and not (req and not ack).
const (
	aigerSymbols  = "i0 0 key\ni1 1 req\ni2 2 ack\n"
	cleanASCII    = "aag 5 3 0 1 2\n2\n4\n6\n10\n8 4 7\n10 2 9\n" + aigerSymbols
	cleanBinary   = "aig 5 3 0 1 2\n10\n\x01\x03\x01\x07" + aigerSymbols
	aigerEncoding = "c 1 key\nc 2 req\nc 3 ack\np cnf 3 2\ne 1 0\na 2 0\ne 3 0\n1 0\n-2 3 0\n"
)

func TestSpellingsOfOneQAIGER(t *testing.T) {
	replace := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(cleanASCII) }
	for name, input := range map[string]string{
		"ascii":              cleanASCII,
		"binary":             cleanBinary,
		"binary in gzip":     pack(t, "gzip", cleanBinary),
		"binary, a comment":  cleanBinary + "o0 matrix\nc\n\x00\xff i0 1 other\r",
		"byte-order mark":    "\ufeff" + cleanASCII,
		"UTF-16":             utf16Of("\ufeff"+cleanASCII, binary.LittleEndian),
		"CRLF":               replace("\n", "\r\n"),
		"blanks":             "\n " + replace(" ", " \t", "\n", " \n\n"),
		"no final newline":   strings.TrimSpace(cleanASCII),
		"AIGER 1.9's header": replace("0 1 2\n", "0 1 2 0 0\n"),
		"gates in any order": replace("8 4 7\n10 2 9\n", "10 9 2\n8 7 4\n"),
		"gaps in the levels": replace("1 req", "7 req", "2 ack", "2147483646 ack"),
		"gaps, other orders": "aag 2147483647 3 0 1 2\n600\n4294967294\n2\n40\n40 4294967294 31\n30 2 601\ni2 1 req\ni0 2 ack\ni1 0 key\n",
		"constants":          replace("5 3 0 1 2", "7 3 0 1 4", "10\n8", "12\n12 10 15\n14 0 2\n8"),
	} {
		t.Run(name, func(t *testing.T) { wantText(t, input, aigerEncoding) })
	}
}

func TestQAIGERPrefixesAndNames(t *testing.T) {
	for input, want := range map[string]string{
		"aag 0 0 0 1 0\n1\n":                            "p cnf 0 0\n",
		"aig 0 0 0 1 0\n0\n":                            "p cnf 0 1\n0\n",
		"aag 2 2 0 1 0\n2\n4\n3\ni0 5 7\ni1 3 9\n":      "p cnf 9 1\na 9 7 0\n-7 0\n",
		"aag 1 1 0 1 0\n2\n2\ni0 0 0\n":                 "c 1 %30\np cnf 1 1\ne 1 0\n1 0\n",
		"aag 2 2 0 1 0\n2\n4\n2\ni0 0 a b\ni1 0 -x-y\n": "c 1 a%20b\nc 2 %2Dx-y\np cnf 2 1\ne 1 2 0\n1 0\n",
		// These are QCIR.
		"aag = and()\noutput(aag)": "p cnf 0 0\n",
		"aig1=or()\noutput(aig1)":  "p cnf 0 1\n0\n",
	} {
		wantText(t, input, want)
	}
}

func TestRefusalsOfQAIGER(t *testing.T) {
	replace := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(cleanASCII) }
	for input, want := range map[string]string{
		"aag 1 1 0 1":                               `f:1: the header is not of the form`,
		"aag 1 0 1 1 0\n2 3\n2\n":                   `f:1: the circuit has latches`,
		"aag 1 1 0 0 0 1\n2\n2\n":                   `f:1: the circuit has bad states`,
		"aag 1 1 0 2 0\n2\n2\n3\ni0 0 x\n":          `f:1: QAIGER has one output, the matrix, but this circuit has 2`,
		"aig 268435456 268435456 0 1 0\n2\n":        `f:1: input 0 has no quantifier`,
		"aag 268435457 1 0 1 268435456\n":           `f:1: the input is past the limit of 268435456 inputs and gates`,
		"aig 9 3 0 1 2\n":                           `f:1: the highest index is 9, but the header counts 5`,
		"aig 5 3 0 1 2\n10\n\x01\x03\x81":           `f:3: the input is cut short: gate 2 of 2`,
		"aig 5 3 0 1 2\n10\n\x00\x03\x01\x07":       `f:3: gate 1 of 2 is damaged`,
		"aig 5 3 0 1 2\n10\n\x01\x08\x01\x07":       `f:3: gate 1 of 2 is damaged`,
		"aag 5 3 0 1 2\n2\n4\n6\n10\n8 4 7\n":       `f:6: the input is cut short: gate 2 of 2`,
		replace("8 4 7", "8 4"):                     `f:6: gate 1 of 2 is "8 4": want 3 numbers`,
		replace("8 4 7", "8 4 x"):                   `f:6: "x" is not a number`,
		replace("8 4 7", "9 4 7"):                   `f:6: gate 1 of 2 defines literal 9`,
		replace("8 4 7", "8 4 13"):                  `f:6: literal 13 is past the header's highest index`,
		replace("8 4 7", "8 4 11"):                  `f:6: gate 8 depends on itself`,
		replace("8 4 7", "6 4 2"):                   `f:6: literal 6 is defined twice: first on line 4`,
		replace("aag 5", "aag 6", "10\n8", "12\n8"): `f:5: literal 12 is undefined`,
		replace("i0", "12 2 4\ni0"):                 `f:8: "12 2 4" follows the header's 2 gates`,
		replace("i1 1 req\n", ""):                   `f:1: input 1 has no quantifier`,
		replace("i2", "i3"):                         `f:10: the symbol "i3" names nothing`,
		replace("i2", "i1"):                         `f:10: a second symbol for i1: the first is on line 9`,
		replace("1 req", "req"):                     `f:9: the symbol of input 1 is "req"`,
		replace("1 req", "1"):                       `f:9: the symbol of input 1 is "1"`,
		replace("1 req", "2147483648 req"):          `f:9: the symbol of input 1`,
		replace("ack", "key"):                       `f:10: a second input is named "key": the first is on line 8`,
	} {
		wantRefusal(t, input, want)
	}
}

func TestDamageBehindQAIGERsCommentIsSeen(t *testing.T) {
	archive := []byte(pack(t, "gzip", cleanBinary+"c\n"+strings.Repeat("note\n", 50_000)))
	archive[len(archive)-6]++
	wantRefusal(t, string(archive), "damaged gzip archive")
}

func TestLimitsEndEndlessQAIGER(t *testing.T) {
	limit := size{bytes: 1 << 20, padding: 1 << 17, literals: 100_000, clauses: 50_000, vars: 10}
	for text, want := range map[string]string{"\n": "comments and blanks", "c\n": "comments and blanks", "x": "bytes in a line", "o0 x\n": "the first is on line 11"} {
		if _, err := readWithin(io.MultiReader(strings.NewReader(cleanASCII), &endless{text: text}), ReadOptions{}, limit); err == nil || !strings.HasSuffix(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

// The gates are listed from the output down, so that the walk is as deep as the circuit.
func TestDeepQAIGERWithinItsMemory(t *testing.T) {
	const depth = 200_000
	text := fmt.Appendf(nil, "aag %d 2 0 1 %d\n2\n4\n6\n", depth+2, depth)
	for gate := 3; gate < depth+2; gate++ {
		text = fmt.Appendf(text, "%d %d %d\n", 2*gate, 2*gate+3, 2+2*(gate%2))
	}
	text = fmt.Appendf(text, "%d 2 5\ni0 1 x\ni1 2 y\n", 2*(depth+2))
	for limit, want := range map[int64]error{1 << 20: ErrMemory, 64 << 20: nil} {
		f, err := Read(strings.NewReader(string(text)), ReadOptions{MaxMemory: limit})
		if !errors.Is(err, want) || err == nil && f.Header() != (Header{2, depth}) {
			t.Errorf("limit %d: got %v", limit, err)
		}
	}
}

func FuzzQAIGER(f *testing.F) {
	f.Add(false, cleanASCII[len("aag "):]+"c\nnote")
	f.Add(true, cleanBinary[len("aig "):])
	f.Fuzz(func(t *testing.T, isBinary bool, input string) {
		magic := map[bool]string{false: "aag ", true: "aig "}[isBinary]
		if formula := readOrRefuse(t, magic+input); formula != nil {
			checkGates(t, formula)
		}
	})
}
