// Package unpack opens files that may be compressed.
package unpack

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"errors"
	"io"
	"path/filepath"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"

	"github.com/qrace/qrace/qbf"
)

// Content returns what r holds, and whether it was in gzip, bzip2, xz or zstd.
func Content(r io.Reader) (content io.Reader, packed bool, err error) {
	source := bufio.NewReader(r)
	magic, err := source.Peek(6)
	starts := func(text string) bool { return bytes.HasPrefix(magic, []byte(text)) }
	switch {
	case starts("\x1f\x8b"):
		content, err = gzip.NewReader(source)
	case starts("BZh"):
		content, err = bzip2.NewReader(source), nil
	case starts("\xfd7zXZ\x00"):
		content, err = xz.NewReader(source)
	case starts("\x28\xb5\x2f\xfd"), starts("\x50\x2a\x4d\x18"):
		content, err = zstd.NewReader(source, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxMemory(qbf.MaxWindow))
	case errors.Is(err, io.EOF):
		return bytes.NewReader(magic), false, nil
	default:
		return source, false, err
	}
	return content, true, err
}

// PlainName returns a file's name without the extension of an archive.
func PlainName(name string) string {
	switch extension := filepath.Ext(name); strings.ToLower(extension) {
	case ".gz", ".bz2", ".xz", ".zst", ".zstd":
		return strings.TrimSuffix(name, extension)
	}
	return name
}
