package aiger

import (
	"bufio"
	"bytes"

	"github.com/qrace/qrace/internal/base/work"
)

// lookAhead is more than any header needs.
const lookAhead = 128

// HeaderAhead reports whether a log's next line is the header of a circuit, though perhaps a damaged one.
func HeaderAhead(log *bufio.Reader) (isHeader, isBinary bool) {
	if magic, _ := log.Peek(len(asciiMagic)); string(magic) != asciiMagic && string(magic) != binaryMagic {
		return false, false
	}
	line, _ := log.Peek(lookAhead)
	if end := bytes.IndexAny(line, "\r\n"); end >= 0 {
		line = line[:end]
	}
	words := bytes.Fields(line)
	if len(words) < 2 || len(words[0]) > len(asciiMagic) || !isDigit(words[1][0]) {
		return false, false
	}
	// Statistics such as "aig 12 nodes" are no header.
	isBinary = string(words[0]) == binaryMagic
	return !isBinary || len(words) > 2 && isDigit(words[2][0]), isBinary
}

// ReadInLog is [Read] for a circuit that comes after so many lines of a log. Unless it ends in comments,
// it leaves the rest of the log in the source. It returns the number of its last line.
func ReadInLog(log *bufio.Reader, meter *work.Meter, limits Limits, lines int64) (_ Circuit, last int64, _ error) {
	r := reader{source: log, meter: meter, limits: limits, line: lines, isInLog: true}
	circuit, err := r.read()
	return circuit, r.line, err
}

// logGoesOn reports whether the next line cannot be meant as a gate, a symbol or a comment.
func (r *reader) logGoesOn() bool {
	if !r.isInLog {
		return false
	}
	head, _ := r.source.Peek(lookAhead)
	if head = bytes.TrimSpace(head); len(head) < 2 {
		return false
	}
	isSymbol := (head[0] == 'i' || head[0] == 'o') && isDigit(head[1])
	return !isSymbol && head[0] != 'c' && !isDigit(head[0])
}

func isDigit(c byte) bool { return c-'0' <= 9 }
