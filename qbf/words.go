package qbf

import (
	"bytes"
	"fmt"
)

// longestWord bounds what counts as a number, leading zeros included, and what a message quotes.
const longestWord = 40

// parseNumber reads a decimal number, with or without a sign, of magnitude at most limit.
func parseNumber(word []byte, limit int64) (int64, error) {
	digits := word
	if len(word) > 1 && (word[0] == '-' || word[0] == '+') {
		digits = word[1:]
	}
	var number int64
	for _, c := range digits {
		if c-'0' > 9 {
			return 0, fmt.Errorf("%s is not a number", quote(word))
		}
		number = min(10*number+int64(c-'0'), limit+1)
	}
	if number > limit || len(word) > longestWord {
		return 0, fmt.Errorf("the number %s is past 32 bits: the limit is %d", quote(word), limit)
	}
	if word[0] == '-' {
		return -number, nil
	}
	return number, nil
}

// quote makes a word short and safe to print, and shows look-alikes of ASCII for what they are.
func quote(word []byte) string {
	if len(word) > longestWord {
		return fmt.Sprintf("%+q...", word[:longestWord])
	}
	return fmt.Sprintf("%+q", word)
}

// isQCIR reports whether text starts, after any "#" comments, with a line that only QCIR has.
func isQCIR(text []byte) bool {
	for line := range bytes.Lines(text) {
		line = bytes.TrimSpace(line)
		line = bytes.ToLower(line[:min(len(line), longestWord)])
		if bytes.HasPrefix(line, []byte("#qcir")) {
			return true
		}
		if len(line) > 0 && line[0] != '#' {
			keyword, _, _ := bytes.Cut(line, []byte("("))
			switch string(bytes.TrimSpace(keyword)) {
			case "free", "exists", "forall", "output":
				return true
			}
			return false
		}
	}
	return false
}
