package claims

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"iter"
	"unicode/utf8"

	"github.com/qrace/qrace/internal/base/work"
)

const (
	// maxBytes has room for a witness of tens of millions of variables.
	maxBytes = 1 << 30
	// The rest of a word is dropped. No name is as long.
	longestWord = 1 << 20
)

var errTooLong = errors.New("the answer is over the limit of 1 GiB")

// scanner splits a stream into lines and words, and holds no more than one word. It fails by unwinding.
type scanner struct {
	source *bufio.Reader
	line   int64
	bytes  int64
	word   []byte
}

// ahead returns the next bytes, of which there are none at the end.
func (s *scanner) ahead() []byte {
	if _, err := s.source.Peek(1); err != io.EOF { //nolint:errorlint // a failure that wraps an end of file has cut the input short
		work.Check(err)
	}
	buffered, _ := s.source.Peek(s.source.Buffered())
	return buffered
}

func (s *scanner) discard(count int) {
	_, _ = s.source.Discard(count) // they are buffered
	if s.bytes += int64(count); s.bytes > maxBytes {
		work.Check(errTooLong)
	}
}

func isLineEnd(c byte) bool { return c == '\n' || c == '\r' }
func isBlank(c byte) bool   { return c == ' ' || c == '\t' || c == '\v' || c == '\f' }

// take passes over a run of bytes, which is then the word.
func (s *scanner) take(belongs func(byte) bool) {
	s.word = s.word[:0]
	for {
		buffered, length := s.ahead(), 0
		for length < len(buffered) && belongs(buffered[length]) {
			length++
		}
		s.word = append(s.word, buffered[:min(length, longestWord-len(s.word))]...)
		if s.discard(length); length == 0 || length < len(buffered) {
			return
		}
	}
}

// skipSpace goes to the first word of a line, and reports whether there is one.
func (s *scanner) skipSpace() bool {
	for afterCR := false; ; s.discard(1) {
		buffered := s.ahead()
		if len(buffered) == 0 || !isBlank(buffered[0]) && !isLineEnd(buffered[0]) {
			return len(buffered) > 0
		}
		if buffered[0] == '\r' || buffered[0] == '\n' && !afterCR {
			s.line++
		}
		afterCR = buffered[0] == '\r'
	}
}

func (s *scanner) skipLine() { s.take(func(c byte) bool { return !isLineEnd(c) }) }

// words yields the rest of the line. Each is valid until the next.
func (s *scanner) words() iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		for {
			s.take(isBlank)
			s.take(func(c byte) bool { return !isBlank(c) && !isLineEnd(c) })
			switch {
			case len(s.word) == 0:
				return
			case utf8.RuneCount(s.word) == len(s.word):
				if !yield(s.word) {
					return
				}
			default: // it may have Unicode's other blanks
				for word := range bytes.FieldsSeq(s.word) {
					if !yield(word) {
						return
					}
				}
			}
		}
	}
}
