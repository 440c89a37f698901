package qbf

import "io"

// scanner cuts text into pieces that end in a blank, so that a parser's loop over the bytes of a
// word needs no test for the end of the buffer.
type scanner struct {
	source io.Reader
	buffer []byte
	tail   []byte // read, but not yet returned: the start of a word
	bytes  int64  // read so far
	padded bool   // the latest piece ends in a blank that the text does not have
	err    error
}

func newScanner(text io.Reader) *scanner {
	return &scanner{source: text, buffer: make([]byte, bufferSize+1)}
}

func isBlank(c byte) bool { return c == ' ' || c-'\t' <= '\f'-'\t' }

// isEnd does not unwrap: a failure that was caused by an end of file has still cut the input short.
func isEnd(err error) bool { return err == io.EOF } //nolint:errorlint // as said above

// next returns the next piece, which is valid until the next call, or else io.EOF or another error.
// It splits only words of bufferSize bytes or more, which QDIMACS has only in comments.
func (s *scanner) next() ([]byte, error) {
	filled := copy(s.buffer, s.tail)
	s.tail, s.padded = nil, false
	for s.err == nil && filled < bufferSize {
		var n int
		n, s.err = s.source.Read(s.buffer[filled:bufferSize])
		s.bytes += int64(n)
		filled += n
		for end := filled; end > filled-n; end-- {
			if isBlank(s.buffer[end-1]) {
				s.tail = s.buffer[end:filled]
				return s.buffer[:end], nil
			}
		}
	}
	if filled == 0 || s.err != nil && !isEnd(s.err) {
		return nil, s.err
	}
	s.buffer[filled], s.padded = ' ', true
	return s.buffer[:filled+1], nil
}

// unpadded returns the end of the latest piece as the text has it.
func (s *scanner) unpadded(rest []byte) []byte {
	if s.padded {
		return rest[:len(rest)-1]
	}
	return rest
}
