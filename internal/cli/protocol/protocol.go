// Package protocol serves a session over two streams, with one line for each request and each answer.
package protocol

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
	"time"

	"github.com/qrace/qrace/internal/cli/limits"
	"github.com/qrace/qrace/portfolio"
	"github.com/qrace/qrace/qbf"
)

var errQuit = errors.New("quit")

// Server answers the requests of one client.
type Server struct {
	Session *portfolio.Session
	// Timeout limits each request, unless it is 0.
	Timeout limits.Duration
}

// Serve returns at the end of the input, at "quit", or when the context ends.
func (s *Server) Serve(ctx context.Context, in io.Reader, out io.Writer) error {
	lines := readLines(ctx, in)
	for number := 1; ; number++ {
		var next line
		select {
		case <-ctx.Done():
			return nil
		case next = <-lines:
		}
		answer, err := "", next.err
		switch words := strings.Fields(next.text); {
		case errors.Is(err, io.EOF):
			return nil
		case err != nil && !errors.Is(err, errTooLong):
			return err
		case err == nil && len(words) == 0:
			err = errors.New("the line is empty")
		case err == nil:
			answer, err = s.request(ctx, words[0], words[1:])
		}
		quits := errors.Is(err, errQuit)
		if err != nil && !quits {
			answer = fmt.Sprintf("error line %d: %v", number, err)
		}
		if _, err := fmt.Fprintln(out, strings.Join(strings.Fields(answer), " ")); err != nil || quits {
			return err
		}
	}
}

func (s *Server) request(ctx context.Context, verb string, words []string) (string, error) {
	const ok = "ok"
	if s.Timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeoutCause(ctx, time.Duration(s.Timeout), limits.ErrTimeLimit)
		defer cancel()
	}
	switch verb {
	case "quantify":
		return ok, s.quantify(words)
	case "clause", "solve":
		literals, err := parseLiterals(words)
		if err != nil {
			return "", err
		} else if verb == "solve" {
			return s.solve(ctx, literals)
		}
		return ok, s.Session.Clause(literals...)
	case "timeout":
		return ok, s.setTimeout(words)
	case "push", "pop", "relevant", "quit":
		if len(words) > 0 {
			return "", fmt.Errorf("%s takes nothing more", verb)
		}
	}
	switch verb {
	case "push":
		s.Session.Push()
		return ok, nil
	case "pop":
		return ok, s.Session.Pop()
	case "relevant":
		literals, err := s.Session.Relevant(ctx)
		return spell(ok, literals), err
	case "quit":
		return ok, errQuit
	}
	return "", fmt.Errorf("no request %.40q; there are: quantify, clause, push, pop, solve, relevant, timeout, quit", verb)
}

func (s *Server) quantify(words []string) error {
	if len(words) == 0 {
		return errors.New("want a level, and then its variables")
	}
	level, err := strconv.ParseUint(words[0], 10, 32)
	if err != nil {
		return fmt.Errorf("%.20q is not a level", words[0])
	}
	numbers, err := parseLiterals(words[1:])
	if err != nil {
		return err
	}
	return s.Session.Quantify(qbf.Level(level), numbers...)
}

func (s *Server) solve(ctx context.Context, assumptions []int32) (string, error) {
	reply, err := s.Session.Solve(ctx, assumptions...)
	if reply.Reason != nil {
		return fmt.Sprint(reply.Verdict, " ", reply.Reason), err
	}
	return spell(reply.Verdict.String(), reply.Move), err
}

func (s *Server) setTimeout(words []string) error {
	if len(words) != 1 {
		return errors.New("want timeout SECONDS")
	}
	var limit limits.Duration
	err := limit.Set(words[0])
	if err == nil {
		s.Timeout = limit
	}
	return err
}

// parseLiterals takes a last 0, as in QDIMACS, but needs none.
func parseLiterals(words []string) ([]int32, error) {
	if last := len(words) - 1; last >= 0 && words[last] == "0" {
		words = words[:last]
	}
	literals := make([]int32, len(words))
	for i, word := range words {
		literal, err := strconv.ParseInt(word, 10, 32)
		if literals[i] = int32(literal); err != nil || literal == 0 {
			return nil, fmt.Errorf("%.20q is not a literal", word)
		}
	}
	return literals, nil
}

func spell(head string, literals []int32) string {
	text := []byte(head)
	for _, literal := range literals {
		text = strconv.AppendInt(append(text, ' '), int64(literal), 10)
	}
	return string(text)
}
