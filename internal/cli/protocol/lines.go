package protocol

import (
	"bufio"
	"context"
	"errors"
	"io"

	"github.com/qrace/qrace/internal/base/unpack"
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
		// Telling the encoding takes three bytes, for which a shorter first line must not wait.
		if _, _ = source.Peek(1); source.Buffered() >= 3 {
			source = bufio.NewReader(unpack.Text(source))
		}
		for {
			next := readLine(source)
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
