package main

import (
	"fmt"
	"io"
	"os"
	"sync/atomic"
	"time"

	"github.com/rs/zerolog"
	"github.com/vbauerster/mpb/v8"
	"github.com/vbauerster/mpb/v8/decor"
	"golang.org/x/term"

	"github.com/qrace/qrace/bench/batch"
	"github.com/qrace/qrace/bench/journal"
	"github.com/qrace/qrace/internal/display"
	"github.com/qrace/qrace/qbf"
)

// batchDisplay shows progress on standard error: a bar on a terminal, and a line for each run elsewhere.
type batchDisplay struct {
	log       zerolog.Logger
	out       io.Writer
	container *mpb.Progress
	bar       *mpb.Bar

	total int64
	// The bar reads these from its own goroutine.
	rows, fresh, decided atomic.Int64
	// began is when the journal had answered all that it could.
	began atomic.Pointer[time.Time]
}

func newBatchDisplay(total int) *batchDisplay {
	d := &batchDisplay{out: os.Stderr, total: int64(total)}
	d.began.Store(new(time.Now()))
	if term.IsTerminal(int(os.Stderr.Fd())) && os.Getenv("TERM") != "dumb" {
		d.container = mpb.New(mpb.WithOutput(os.Stderr))
		// The bar never completes, since a finished one would hold back the lines written above it.
		d.bar = d.container.AddBar(0, mpb.AppendDecorators(decor.Any(func(decor.Statistics) string { return d.counts() })))
		d.bar.SetTotal(d.total, false)
		d.out = d.container
	}
	d.log = zerolog.New(zerolog.ConsoleWriter{Out: d.out, NoColor: true, PartsExclude: []string{zerolog.TimestampFieldName}})
	return d
}

func (d *batchDisplay) counts() string {
	rows, fresh, decided := d.rows.Load(), d.fresh.Load(), d.decided.Load()
	text := fmt.Sprintf("%d/%d, %d decided, %d not", rows, d.total, decided, rows-decided)
	if fresh == 0 || rows == d.total {
		return text
	}
	each := time.Since(*d.began.Load()) / time.Duration(fresh)
	return fmt.Sprintf("%s, %v left", text, (each * time.Duration(d.total-rows)).Round(time.Second))
}

func (d *batchDisplay) show(result batch.Result) {
	row, rows := result.Row, d.rows.Add(1)
	if row.Verdict != qbf.Unknown {
		d.decided.Add(1)
	}
	if d.bar != nil {
		d.bar.Increment()
	}
	if result.Held {
		d.began.Store(new(time.Now()))
		return
	}
	d.fresh.Add(1)
	outcome, detail := row.Verdict.String(), ""
	if row.Verdict == qbf.Unknown {
		outcome = string(row.Failure)
	}
	if row.Failure == journal.Crash || row.Failure == journal.BadInput {
		detail = ": " + display.Printable(row.Detail)
	}
	if d.bar == nil || detail != "" {
		fmt.Fprintf(d.out, "[%d/%d] %s %s %.2fs %s%s\n", rows, d.total, row.Solver, outcome, row.Seconds, display.Printable(row.Instance), detail)
	}
}

func (d *batchDisplay) close() {
	if d.bar != nil {
		d.bar.Abort(false)
		d.container.Wait()
	}
}
