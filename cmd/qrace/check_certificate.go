package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/qrace/qrace/internal/base/aiger"
	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/internal/check/certificate"
	"github.com/qrace/qrace/qbf"
)

// checkCertificate judges a circuit as a strategy for a formula, or leaves the search to another SAT solver.
func (c *checking) checkCertificate(ctx context.Context, f *qbf.Formula, circuit aiger.Circuit) error {
	c.allowance.Stop = func() error { return context.Cause(ctx) }
	meter := work.NewMeter(&c.allowance)
	functions, err := certificate.Match(f, circuit)
	switch {
	case err != nil:
	case c.query == "":
		err = functions.Check(meter)
	default:
		if err = work.Run(func() { work.Check(functions.CheckOrder(meter)) }); err == nil {
			return c.writeQuery(ctx, meter, functions)
		}
	}
	invalid, isInvalid := errors.AsType[*certificate.Invalid](err)
	switch {
	case err == nil:
		fmt.Fprintln(os.Stderr, "the formula is", functions.Verdict())
		_, err = fmt.Println("valid")
		return err
	case !isInvalid:
		return judge(exitUndecided, err)
	}
	err = judge(exitInvalid, invalid)
	if len(invalid.Play) > 0 {
		names := make([]string, len(invalid.Play))
		for i, l := range invalid.Play {
			names[i] = functions.Name(l)
		}
		fmt.Println("V", strings.Join(names, " "), 0)
	}
	return err
}

func (c *checking) writeQuery(ctx context.Context, meter *work.Meter, functions *certificate.Certificate) (err error) {
	write := func(to io.Writer) error { return functions.WriteQuery(meter, to) }
	if c.query == standardOutput {
		err = write(os.Stdout)
	} else {
		err = writeWithin(ctx, c.query, write)
	}
	if err != nil && (ctx.Err() != nil || errors.Is(err, work.ErrMemory)) {
		return judge(exitUndecided, err)
	}
	if err == nil {
		fmt.Fprintf(os.Stderr, "not checked yet: the certificate shows the formula %v just if those clauses are unsatisfiable\n", functions.Verdict())
	}
	return err
}
