package qbf

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"errors"
	"fmt"
	"io"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"
)

const (
	bufferSize = 64 << 10
	xzMagic    = "\xfd7zXZ\x00"
)

var errWindow = pastLimit(MaxWindow, "bytes in an archive's dictionary")

// archive is the content of a compressed input. Its errors name the format and persist.
type archive struct {
	format  string
	content io.Reader
	err     error
}

// decompress returns r's content: an *archive if r starts like one, and else the same bytes.
func decompress(r io.Reader) (io.Reader, error) {
	source := bufio.NewReaderSize(r, bufferSize)
	head, err := source.Peek(len(xzMagic))
	if err != nil && !isEnd(err) {
		return nil, err
	}
	var a archive
	switch {
	case bytes.HasPrefix(head, []byte("\x1f\x8b")):
		a.format = "gzip"
		a.content, err = gzip.NewReader(source)
	case bytes.HasPrefix(head, []byte("BZh")):
		a.format = "bzip2"
		a.content, err = bzip2.NewReader(source), nil
	case bytes.HasPrefix(head, []byte(xzMagic)):
		a.format = "xz"
		a.content, err = xz.ReaderConfig{DictCap: 4096}.NewReader(bufio.NewReader(&xzGuard{source: source}))
	case isZstd(head):
		// Without concurrency the decoder starts no goroutine, and so needs no closing.
		a.format = "zstd"
		a.content, err = zstd.NewReader(source, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxMemory(MaxWindow))
	case err != nil:
		// All of the input is in head, and a terminal would not report its end twice.
		return bytes.NewReader(head), nil
	default:
		return source, nil
	}
	if err != nil {
		return nil, a.explain(err)
	}
	return &a, nil
}

// isZstd also knows the skippable frame with which pzstd starts.
func isZstd(head []byte) bool {
	return bytes.HasPrefix(head, []byte("\x28\xb5\x2f\xfd")) ||
		len(head) >= 4 && head[0]&0xf0 == 0x50 && string(head[1:4]) == "\x2a\x4d\x18"
}

func (a *archive) Read(p []byte) (n int, err error) {
	if a.err == nil {
		n, a.err = a.content.Read(p)
		if a.err != nil && !isEnd(a.err) {
			a.err = a.explain(a.err)
		}
	}
	return n, a.err
}

func (a *archive) explain(err error) error {
	switch {
	case errors.Is(err, errWindow), errors.Is(err, zstd.ErrWindowSizeExceeded), errors.Is(err, zstd.ErrDecoderSizeExceeded):
		return errWindow
	case errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF):
		return fmt.Errorf("damaged %s archive: it is cut short", a.format)
	}
	return fmt.Errorf("damaged %s archive: %w", a.format, err)
}

// damageAhead returns the error, if any, in the next few megabytes.
func (a *archive) damageAhead() error {
	_, err := io.Copy(io.Discard, io.LimitReader(a, 4<<20))
	return err
}
