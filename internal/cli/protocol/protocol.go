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
	"unicode"

	"github.com/qrace/qrace/internal/cli/answer"
	"github.com/qrace/qrace/internal/cli/limits"
	"github.com/qrace/qrace/portfolio"
	"github.com/qrace/qrace/qbf"
)

var errQuit = errors.New("quit")

const ok = "ok"

// Server answers the requests of one client.
type Server struct {
	Session *portfolio.Session
	// Timeout limits each request, unless it is 0.
	Timeout limits.Duration
	// Memory is the limit of the process, in bytes.
	Memory int64
	// Notes hears of the verdicts that are another solver's. An answer has no place for that.
	Notes io.Writer

	number int              // of the line
	source portfolio.Source // of the last solve
}

// Serve returns at the end of the input, at "quit", or when the context ends.
func (s *Server) Serve(ctx context.Context, in io.Reader, out io.Writer) error {
	lines := readLines(ctx, in, s.Memory)
	for s.number = 1; ; s.number++ {
		var next line
		select {
		case <-ctx.Done():
			return nil
		case next = <-lines:
		}
		reply, err := "", next.err
		switch {
		case errors.Is(err, io.EOF):
			return nil
		case err == nil:
			reply, err = s.request(ctx, next.text)
		case !errors.Is(err, errTooLong):
			return err
		}
		quits := errors.Is(err, errQuit)
		if err != nil && !quits {
			reply = fmt.Sprintf("error line %d: %s", s.number, inOneLine(err))
		}
		if _, err := fmt.Fprintln(out, reply); err != nil || quits {
			return err
		}
	}
}

func inOneLine(err error) string { return strings.Join(strings.Fields(err.Error()), " ") }

func cutWord(text string) (word, rest string) {
	text = strings.TrimSpace(text)
	if end := strings.IndexFunc(text, unicode.IsSpace); end >= 0 {
		return text[:end], strings.TrimSpace(text[end:])
	}
	return text, ""
}

func (s *Server) request(ctx context.Context, text string) (string, error) {
	if s.Timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeoutCause(ctx, time.Duration(s.Timeout), limits.ErrTimeLimit)
		defer cancel()
	}
	verb, rest := cutWord(text)
	switch verb {
	case "", "c":
		return ok, nil
	case "quantify":
		return ok, s.quantify(rest)
	case "clause", "solve":
		literals, err := parseLiterals(rest)
		if err != nil {
			return "", err
		} else if verb == "solve" {
			return s.solve(ctx, literals)
		}
		return ok, s.Session.Clause(literals...)
	case "timeout":
		return ok, s.setTimeout(rest)
	case "push", "pop", "relevant", "source", "quit":
		if rest != "" {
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
	case "source":
		if s.source.Kind == "" {
			return "", errors.New("the last solve gave no verdict, or there was none")
		}
		return strings.TrimSpace(fmt.Sprintln(ok, s.source.Kind, s.source.Name)), nil
	case "quit":
		return ok, errQuit
	}
	return "", fmt.Errorf("no request %.40q; there are: quantify, clause, push, pop, solve, relevant, source, timeout, quit", verb)
}

func (s *Server) quantify(text string) error {
	word, rest := cutWord(text)
	if word == "" {
		return errors.New("want a level, and then its variables")
	}
	level, err := strconv.ParseUint(word, 10, 32)
	if err != nil {
		return fmt.Errorf("%.20q is not a level", word)
	}
	numbers, err := parseLiterals(rest)
	if err != nil {
		return err
	}
	return s.Session.Quantify(qbf.Level(level), numbers...)
}

func (s *Server) solve(ctx context.Context, assumptions []int32) (string, error) {
	reply, err := s.Session.Solve(ctx, assumptions...)
	if err != nil {
		return "", err
	}
	s.source = reply.Source
	if reply.Reason != nil {
		return fmt.Sprint(reply.Verdict, " ", inOneLine(reply.Reason)), nil
	}
	if caveat := answer.Caveat(reply.Source); caveat != "" {
		fmt.Fprintf(s.Notes, "line %d: %s", s.number, caveat)
	}
	return spell(reply.Verdict.String(), reply.Move), nil
}

func (s *Server) setTimeout(text string) error {
	word, rest := cutWord(text)
	if word == "" || rest != "" {
		return errors.New("want timeout SECONDS")
	}
	var limit limits.Duration
	err := limit.Set(word)
	if err == nil {
		s.Timeout = limit
	}
	return err
}

// parseLiterals takes a last 0, as in QDIMACS, but needs none.
func parseLiterals(text string) (literals []int32, _ error) {
	for text != "" && text != "0" {
		var word string
		word, text = cutWord(text)
		literal, err := strconv.ParseInt(word, 10, 32)
		if err != nil || literal == 0 {
			return nil, fmt.Errorf("%.20q is not a literal", word)
		}
		literals = append(literals, int32(literal))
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
