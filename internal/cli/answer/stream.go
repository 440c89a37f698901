package answer

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"io"
	"sync"
	"sync/atomic"
	"time"
)

const (
	// A pipe takes this much whole or not at all, so a run that is ended leaves no half line.
	streamBuffer = 4096
	flushPeriod  = 20 * time.Millisecond
	// readerGrace is how long a stalled reader can keep the process from ending at a limit or a signal.
	readerGrace = 2 * time.Second
)

var errReaderStalled = errors.New("the output is not being read")

// stream buffers lines that come fast, and lets none wait for the next when they come slowly.
type stream struct {
	mutex   sync.Mutex
	buffer  *bufio.Writer
	flushes atomic.Int64 // odd during one
}

func newStream(to io.Writer) *stream { return &stream{buffer: bufio.NewWriterSize(to, streamBuffer)} }

// write reports whether the reader still takes output.
func (s *stream) write(line []byte) bool {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if len(line) > s.buffer.Available() {
		s.flushes.Add(1)
		defer s.flushes.Add(1)
		_ = s.buffer.Flush() // the buffer keeps its error
	}
	_, err := s.buffer.Write(line)
	return err == nil
}

func (s *stream) flush() error {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.flushes.Add(1)
	defer s.flushes.Add(1)
	return s.buffer.Flush()
}

// serve runs a producer of lines, and returns its result unless writing failed. The producer's
// context also ends when writing fails.
func (s *stream) serve(ctx context.Context, produce func(context.Context) error) error {
	producing, stop := context.WithCancel(ctx)
	defer stop()
	done := make(chan error, 1)
	go func() {
		err := produce(producing)
		done <- cmp.Or(s.flush(), err)
	}()
	go func() {
		for ticks := time.Tick(flushPeriod); producing.Err() == nil && s.flush() == nil; {
			<-ticks
		}
		stop()
	}()
	select {
	case err := <-done:
		return err
	case <-ctx.Done():
	}
	for {
		before := s.flushes.Load()
		select {
		case err := <-done:
			return err
		case <-time.After(readerGrace):
			if before%2 == 1 && s.flushes.Load() == before {
				return errReaderStalled
			}
		}
	}
}
