package unpack

import (
	"bufio"
	"bytes"
	"io"

	"golang.org/x/text/encoding/unicode"
)

// Text returns r's text without a byte-order mark, as UTF-8 if it was UTF-16,
// and with every line ending in a line feed.
func Text(r io.Reader) io.Reader { return &lineFeeds{source: Decoded(r)} }

// Decoded is [Text] with the line ends left alone, for a text that may have binary parts.
func Decoded(r io.Reader) io.Reader {
	const utf8Mark = "\xef\xbb\xbf"
	source := bufio.NewReaderSize(&persistent{source: r}, bufferSize)
	// An error persists, so the first Read reports it.
	head, _ := source.Peek(len(utf8Mark))
	if string(head) == utf8Mark {
		_, _ = source.Discard(len(utf8Mark))
	} else if order, ok := detectUTF16(source); ok {
		return unicode.UTF16(order, unicode.UseBOM).NewDecoder().Reader(source)
	}
	return source
}

// detectUTF16 relies on the first character being ASCII, if there is no byte-order mark.
func detectUTF16(source *bufio.Reader) (unicode.Endianness, bool) {
	head, _ := source.Peek(2)
	switch {
	case len(head) < 2:
		return unicode.BigEndian, false
	case string(head) == "\xfe\xff", head[0] == 0 && head[1] != 0:
		return unicode.BigEndian, true
	case string(head) == "c\x00":
		// This may also start a plain comment that holds a zero byte. The line ends tell.
		head, _ = source.Peek(bufferSize)
		wide := bytes.Contains(head, []byte("\n\x00")) || bytes.Contains(head, []byte("\r\x00"))
		return unicode.LittleEndian, wide || !bytes.ContainsAny(head, "\r\n")
	}
	return unicode.LittleEndian, string(head) == "\xff\xfe" || head[0] != 0 && head[1] == 0
}

// Peekable returns a reader of r at whose first bytes a caller may look without using up an error.
func Peekable(r io.Reader) *bufio.Reader { return bufio.NewReader(&persistent{source: r}) }

// persistent repeats a reader's first error, which a peek would otherwise use up.
type persistent struct {
	source io.Reader
	err    error
}

func (r *persistent) Read(p []byte) (n int, err error) {
	if r.err == nil {
		n, r.err = r.source.Read(p)
	}
	return n, r.err
}

// lineFeeds turns CR and CRLF into LF.
type lineFeeds struct {
	source  io.Reader
	afterCR bool
}

func (r *lineFeeds) Read(p []byte) (int, error) {
	n, err := r.source.Read(p)
	if !r.afterCR && bytes.IndexByte(p[:n], '\r') < 0 {
		return n, err
	}
	kept := p[:0]
	for _, c := range p[:n] {
		switch {
		case c == '\r':
			kept = append(kept, '\n')
		case c != '\n' || !r.afterCR:
			kept = append(kept, c)
		}
		r.afterCR = c == '\r'
	}
	return len(kept), err
}
