package aiger

import (
	"bufio"
	"bytes"
	"slices"

	"github.com/qrace/qrace/internal/base/work"
)

// lookAhead is more than any header needs.
const lookAhead = 128

// HeaderAhead reports whether a log's next line is the header of a circuit, though perhaps a damaged one.
func HeaderAhead(log *bufio.Reader) (isHeader, isBinary bool) {
	if magic, _ := log.Peek(len(asciiMagic)); string(magic) != asciiMagic && string(magic) != binaryMagic {
		return false, false
	}
	words := wordsAhead(log)
	if len(words) < 2 || len(words[0]) > len(asciiMagic) || !isDigit(words[1][0]) {
		return false, false
	}
	// Statistics such as "aig 12 nodes" are no header.
	isBinary = string(words[0]) == binaryMagic
	return !isBinary || len(words) > 2 && areNumbers(words[1:]), isBinary
}

// wordsAhead returns the first words of the next line that is not blank.
func wordsAhead(log *bufio.Reader) [][]byte {
	line, _ := log.Peek(lookAhead)
	line = bytes.TrimSpace(line)
	if end := bytes.IndexAny(line, "\r\n"); end >= 0 {
		line = line[:end]
	}
	return bytes.Fields(line)
}

func areNumbers(words [][]byte) bool {
	return !slices.ContainsFunc(words, func(word []byte) bool { return len(bytes.Trim(word, "0123456789")) > 0 })
}

// ReadInLog is [Read] for a circuit that comes after so many lines of a log. Unless it ends in comments,
// it leaves the rest of the log in the source. It returns the number of its last line.
func ReadInLog(log *bufio.Reader, meter *work.Meter, limits Limits, lines int64) (_ Circuit, last int64, _ error) {
	r := reader{source: log, meter: meter, limits: limits, line: lines, isInLog: true}
	circuit, err := r.read()
	return circuit, r.line, err
}

// logGoesOn reports whether the next line cannot be meant as a gate, a symbol or the "c" that starts the comments.
func (r *reader) logGoesOn() bool {
	if !r.isInLog {
		return false
	}
	words := wordsAhead(r.source)
	if areNumbers(words) {
		return false
	}
	first := words[0]
	isSymbol := (first[0] == 'i' || first[0] == 'o') && len(first) > 1 && isDigit(first[1])
	return !isSymbol && (len(words) > 1 || string(first) != "c")
}

func isDigit(c byte) bool { return c-'0' <= 9 }
