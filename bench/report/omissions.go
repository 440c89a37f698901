package report

import (
	"fmt"
	"slices"

	"github.com/qrace/qrace/bench/journal"
	"github.com/qrace/qrace/internal/base/display"
	"github.com/qrace/qrace/internal/bench/ledger"
)

// omission names things of one kind that a report does not count.
type omission struct {
	kind  string
	names []string
}

func (o omission) title() string { return fmt.Sprintf("%s: %d", o.kind, len(o.names)) }

func (r *Report) omit(kind string, names []string) {
	if i := slices.IndexFunc(r.omissions, func(o omission) bool { return o.kind == kind }); i >= 0 {
		r.omissions[i].names = append(r.omissions[i].names, names...)
	} else if len(names) > 0 {
		r.omissions = append(r.omissions, omission{kind, names})
	}
}

func (r *Report) omitLapsed(rows map[ledger.Standing][]*journal.Row) {
	names := func(standing ledger.Standing) (names []string) {
		for _, row := range rows[standing] {
			names = append(names, display.Printable(row.Solver)+" on "+display.Printable(row.Instance))
		}
		return names
	}
	r.omit("Rows left out because the file could not be read", names(ledger.Unreadable))
	r.omit("Rows left out because the file has changed since", names(ledger.Stale))
	r.omit("Rows left out for a stronger or later one", names(ledger.Replaced))
}

func (r *Report) omitMissing() {
	for _, run := range r.runs {
		var names []string
		for _, x := range r.instances {
			if x.rows[run] == nil {
				names = append(names, display.Printable(x.path))
			}
		}
		r.omit("Instances without a row of "+label(run), names)
	}
}

func (r *Report) warnOfOmissions() {
	if r.options.Warn == nil {
		return
	}
	for _, o := range r.omissions {
		r.options.Warn(fmt.Errorf("%s%s", o.title(), display.Few(o.names)))
	}
}
