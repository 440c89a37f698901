package main

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math/big"
	"os"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/qrace/qrace/portfolio"
	"github.com/qrace/qrace/qbf"
)

// enumeration holds the flags that ask for all solutions.
type enumeration struct {
	list, count bool
	most        uint64
}

func (e *enumeration) addFlags(command *cobra.Command) {
	flags := command.Flags()
	flags.BoolVar(&e.list, "enumerate", false, "list every winning assignment of an outermost existential block")
	flags.Uint64Var(&e.most, "max-solutions", 0, "list at most this many (default all)")
	flags.BoolVar(&e.count, "count", false, "print the exact number of those assignments")
}

func (e *enumeration) lists() bool  { return e.list || e.most > 0 }
func (e *enumeration) wanted() bool { return e.lists() || e.count }

// solutionPrinter writes the answer to an enumeration while it is being found.
type solutionPrinter struct {
	enumeration
	answer
	json   bool
	out    *stream
	names  literalNames
	line   []byte
	listed uint64
}

// enumerate answers in place of a single race. The answer has no formula if reading was cut short.
func (s *solving) enumerate(ctx context.Context, a answer, path string, start time.Time) error {
	p := &solutionPrinter{enumeration: s.enumeration, answer: a, json: s.json, out: newStream(os.Stdout)}
	options := s.options
	options.Memory, options.Log = int64(s.memory), s.logger()
	err := p.out.serve(ctx, func(ctx context.Context) error {
		found, err := p.find(ctx, options)
		if err = cmp.Or(err, p.out.flush()); err != nil {
			return err
		}
		p.Result, p.Elapsed = found.Result, time.Since(start)
		return p.finish(found)
	})
	switch {
	case errors.Is(err, portfolio.ErrUniversal):
		return fmt.Errorf("%s: %w", inputName(path), err)
	case errors.Is(err, errReaderStalled):
		fmt.Fprintf(os.Stderr, "incomplete: %v, and %v\n", context.Cause(ctx), err)
		return exitUnknown
	case errors.Is(err, syscall.EPIPE):
		return exitUnknown
	}
	return err
}

// find lists, counts, or both. A list that ends by itself is its own count.
func (p *solutionPrinter) find(ctx context.Context, options portfolio.Options) (found portfolio.Solutions, err error) {
	if p.formula == nil {
		return portfolio.Solutions{Result: p.Result, Count: new(big.Int)}, nil
	}
	if !p.lists() {
		return portfolio.Count(ctx, p.formula, options)
	}
	p.names = newLiteralNames(p.formula, p.json)
	listed, err := portfolio.Enumerate(ctx, p.formula, options, p.printSolution)
	if err != nil || !p.count || !p.isFull() {
		return listed, err
	}
	if found, err = portfolio.Count(ctx, p.formula, options); found.Reason != nil {
		listed.Reason = found.Reason
		return listed, err
	}
	return found, err
}

func (p *solutionPrinter) isFull() bool { return p.most > 0 && p.listed == p.most }

// printSolution prints one solution. The first shows that the formula is true.
func (p *solutionPrinter) printSolution(solution []qbf.Lit) bool {
	p.line = p.line[:0]
	switch {
	case p.json && p.listed == 0:
		p.line = append(p.line, `{"solutions":[`...)
	case p.json:
		p.line = append(p.line, ',')
	case p.listed == 0:
		p.Verdict = qbf.True
		p.line = append(p.line, p.verdictLine()...)
	}
	if p.json {
		p.line = p.names.appendArray(p.line, solution)
	} else {
		p.line = p.names.appendLine(p.line, "v", solution)
	}
	p.listed++
	return p.out.write(p.line) && !p.isFull()
}

// finish prints what follows the list, and returns the exit code. That is a verdict's only if the
// caller got all that they asked for.
func (p *solutionPrinter) finish(found portfolio.Solutions) error {
	code, capped := p.exitCode(exitUnknown), errors.Is(found.Reason, portfolio.ErrStopped)
	var count string
	switch {
	case found.Reason == nil:
		count = found.Count.String()
	case capped:
		p.Reason = nil
	case found.Verdict == qbf.Unknown:
		fmt.Fprintln(os.Stderr, "unknown:", found.Reason)
	default:
		code = exitUnknown
		fmt.Fprintf(os.Stderr, "incomplete: %v; the solutions found are %v, and there may be more\n", found.Reason, found.Count)
	}
	complete := found.Reason == nil && (!p.isFull() || found.Count.Cmp(new(big.Int).SetUint64(p.listed)) == 0)
	if !complete && code != exitUnknown {
		fmt.Fprintf(os.Stderr, "the list stops at --max-solutions %d\n", p.most)
	}

	if p.json {
		object := p.forJSON()
		object.Complete, object.Count = &complete, count
		return cmp.Or(p.finishJSON(object), error(code))
	}
	if p.listed == 0 {
		p.out.write([]byte(p.verdictLine()))
	}
	if p.count && count != "" {
		p.out.write([]byte("c solutions " + count + "\n"))
	}
	return code
}

func (p *solutionPrinter) finishJSON(object jsonAnswer) error {
	text, err := json.Marshal(object)
	switch {
	case err != nil:
		return err
	case p.listed > 0:
		text = append([]byte("],"), text[1:]...)
	case p.lists():
		text = append([]byte(`{"solutions":[],`), text[1:]...)
	}
	p.out.write(append(text, '\n'))
	return nil
}

func inputName(path string) string {
	if path == standardInput {
		return standardInputName
	}
	return path
}
