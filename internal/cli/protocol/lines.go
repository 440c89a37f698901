package protocol

import (
	"bufio"
	"context"
	"errors"
	"io"
	"strings"
)

const mostLineBytes = 64 << 20

var errTooLong = errors.New("the line is past the limit of 64 MiB")

type line struct {
	text string
	err  error
}

// readLines reads in the background, so that a silent client cannot outlast the context.
func readLines(ctx context.Context, in io.Reader) <-chan line {
	lines := make(chan line)
	go func() {
		source := bufio.NewReader(in)
		for isFirst := true; ; isFirst = false {
			next := readLine(source)
			if isFirst {
				next.text = strings.TrimPrefix(next.text, "\uFEFF")
			}
			select {
			case lines <- next:
			case <-ctx.Done():
				return
			}
			if next.err != nil && !errors.Is(next.err, errTooLong) {
				return
			}
		}
	}()
	return lines
}

// readLine skips the rest of a line that is too long. The last needs no end.
func readLine(source *bufio.Reader) line {
	var text []byte
	for length := 0; ; {
		piece, err := source.ReadSlice('\n')
		if length += len(piece); length <= mostLineBytes {
			text = append(text, piece...)
		}
		switch {
		case errors.Is(err, bufio.ErrBufferFull):
		case err != nil && (length == 0 || !errors.Is(err, io.EOF)):
			return line{err: err}
		case length > mostLineBytes:
			return line{err: errTooLong}
		default:
			return line{text: string(text)}
		}
	}
}
