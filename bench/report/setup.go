package report

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/kballard/go-shellquote"

	"github.com/qrace/qrace/bench/journal"
)

const unrecorded = "not recorded"

// distinct returns the values that some rows have, in order and without the zero one.
func distinct[T cmp.Ordered](rows []*journal.Row, value func(*journal.Row) T) []T {
	values := map[T]bool{}
	for _, row := range rows {
		values[value(row)] = true
	}
	var zero T
	delete(values, zero)
	return slices.Sorted(maps.Keys(values))
}

// buildOf names the program that ran. The version in another solver's row is only the batch's.
func buildOf(row *journal.Row) string {
	switch {
	case len(row.Configuration.Command) == 0:
		return row.Version
	case row.Build == "":
		return ""
	}
	return fmt.Sprintf("build %.8s", row.Build)
}

// listed cuts short what would fill a page, such as the nodes of a cluster.
func listed(names []string) string {
	const most = 4
	if len(names) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:most-1], "; "), len(names)-most+1)
	}
	return cmp.Or(strings.Join(names, "; "), unrecorded)
}

// span names the least and the greatest of sorted values.
func span[T any](values []T, spell func(T) string) string {
	if len(values) == 0 {
		return unrecorded
	}
	return strings.Join(slices.Compact([]string{spell(values[0]), spell(values[len(values)-1])}), " to ")
}

func (r *Report) versionTable() table {
	t := table{name: "versions", title: "Versions", labels: 3, header: []string{"solver", "version", "flags or command"}}
	for _, run := range r.runs {
		rows := r.rowsOf(run)
		words := slices.Concat(rows[0].Configuration.Arguments, rows[0].Configuration.Command)
		t.add(run, listed(distinct(rows, buildOf)), cmp.Or(strings.ReplaceAll(shellquote.Join(words...), `\{}`, "{}"), "none"))
	}
	return t
}
