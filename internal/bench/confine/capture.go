package confine

import (
	"io"
	"os"
	"time"
)

const tailSize = 64 << 10

// capture is a pipe that keeps the start and the end of an output of any length.
type capture struct {
	reader, writer *os.File
	drained        chan struct{}
	headSize       int
	text           []byte
}

func newCapture(headSize int) (*capture, error) {
	reader, writer, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	c := &capture{reader: reader, writer: writer, drained: make(chan struct{}), headSize: headSize}
	go func() {
		_, _ = io.Copy(c, reader)
		close(c.drained)
	}()
	return c, nil
}

func (c *capture) Write(p []byte) (int, error) {
	c.text = append(c.text, p...)
	if len(c.text) > c.headSize+2*tailSize {
		// The zero byte keeps the two cut lines from reading as one sound line.
		c.text[c.headSize] = 0
		c.text = append(c.text[:c.headSize+1], c.text[len(c.text)-tailSize:]...)
	}
	return len(p), nil
}

// finish returns the output once the program has ended. It may be called again.
func (c *capture) finish() []byte {
	_ = c.writer.Close()
	_ = c.reader.SetReadDeadline(time.Now().Add(drainPatience))
	<-c.drained
	_ = c.reader.Close()
	return c.text
}
