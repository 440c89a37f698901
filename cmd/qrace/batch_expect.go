package main

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/qrace/qrace/bench/journal"
	"github.com/qrace/qrace/internal/unpack"
	"github.com/qrace/qrace/qbf"
)

// expectations are known verdicts.
type expectations struct {
	// byFile has the entries that name an existing file, by its real path.
	byFile map[string][]claim
	// byEnding has the others, which stand for every instance whose path ends so.
	byEnding map[string][]claim
	byHash   map[string][]claim
}

// readExpectations returns nil, which expects nothing, if there are no paths.
func readExpectations(paths []string) (*expectations, error) {
	if len(paths) == 0 {
		return nil, nil
	}
	e := &expectations{map[string][]claim{}, map[string][]claim{}, map[string][]claim{}}
	for _, path := range paths {
		if err := e.read(path); err != nil {
			return nil, err
		}
	}
	return e, nil
}

// of returns what is expected of an instance. The longest ending that fits counts.
func (e *expectations) of(path, hash string) []claim {
	if e == nil {
		return nil
	}
	file, _ := realPath(path)
	byName := e.byFile[file]
	for ending, more := endingOf(path), true; byName == nil && more; _, ending, more = strings.Cut(ending, "/") {
		byName = e.byEnding[ending]
	}
	return slices.Concat(byName, e.byHash[hash])
}

func realPath(path string) (string, error) {
	path, err := filepath.Abs(path)
	if err != nil {
		return "", err
	}
	return filepath.EvalSymlinks(path)
}

// endingOf drops an archive's extension, which lists of verdicts often leave out.
func endingOf(path string) string { return filepath.ToSlash(filepath.Clean(unpack.PlainName(path))) }

func (e *expectations) read(path string) error {
	// A pipe can be read only once, so it is not tried as a journal.
	if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() {
		rows, err := journal.Current(path, printWarning)
		for _, row := range rows {
			if row.Verdict != qbf.Unknown && row.Hash != "" {
				e.byHash[row.Hash] = append(e.byHash[row.Hash], claim{row.Verdict, row.Solver + " in " + path})
			}
		}
		if !errors.Is(err, journal.ErrNotJournal) {
			return err
		}
	}
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	text, err := io.ReadAll(unpack.Text(file))
	if err != nil {
		return err
	}
	for _, separator := range ",\t;" {
		if isTable, err := e.readTable(path, text, separator); isTable {
			return err
		}
	}
	return e.readLines(path, string(text))
}

func (e *expectations) readTable(path string, text []byte, separator rune) (isTable bool, err error) {
	table := csv.NewReader(bytes.NewReader(text))
	table.Comma, table.LazyQuotes, table.FieldsPerRecord = separator, true, -1
	// Spreadsheets put titles and a "sep=" line above the header.
	const mostTitleRows = 20
	var header []string
	column := func(name string) int {
		return slices.IndexFunc(header, func(cell string) bool { return strings.EqualFold(strings.TrimSpace(cell), name) })
	}
	instance, verdict := -1, -1
	for row := 0; instance < 0 || verdict < 0; row++ {
		if header, err = table.Read(); errors.Is(err, io.EOF) || row > mostTitleRows {
			return false, nil
		}
		instance, verdict = column("instance"), column("verdict")
	}
	for {
		cells, err := table.Read()
		if errors.Is(err, io.EOF) {
			return true, nil
		} else if err != nil {
			return true, fmt.Errorf("%s: %w", path, err)
		}
		// Empty cells at a line's end are often left out.
		cells = append(cells, make([]string, len(header))...)
		line, _ := table.FieldPos(0)
		if err := e.add(path, line, cells[instance], cells[verdict]); err != nil {
			return true, err
		}
	}
}

func (e *expectations) readLines(path, text string) error {
	entry := regexp.MustCompile(`^(.*?)[\s,]+([^\s,]+)$`)
	for i, line := range strings.Split(text, "\n") {
		if line = strings.TrimSpace(line); line == "" || line[0] == '#' {
			continue
		}
		parts := entry.FindStringSubmatch(line)
		if parts == nil {
			return fmt.Errorf("%s:%d: want a path and a verdict", path, i+1)
		}
		if err := e.add(path, i+1, parts[1], parts[2]); err != nil {
			return err
		}
	}
	return nil
}

func (e *expectations) add(path string, line int, instance, word string) error {
	c := claim{source: fmt.Sprintf("%s:%d", path, line)}
	switch strings.ToLower(strings.TrimSpace(word)) {
	case "true", "sat", "satisfiable", "1", "10":
		c.verdict = qbf.True
	case "false", "unsat", "unsatisfiable", "0", "20":
		c.verdict = qbf.False
	case "unknown", "", "-", "-1", "?":
		return nil
	default:
		return fmt.Errorf("%s: the verdict is %.20q, not true, false or unknown", c.source, word)
	}
	places := []string{instance}
	if !filepath.IsAbs(instance) {
		places = []string{filepath.Join(filepath.Dir(path), instance), instance}
	}
	for _, place := range places {
		if file, err := realPath(place); err == nil {
			e.byFile[file] = append(e.byFile[file], c)
			return nil
		}
	}
	e.byEnding[endingOf(instance)] = append(e.byEnding[endingOf(instance)], c)
	return nil
}
