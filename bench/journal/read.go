package journal

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

const (
	version = 1
	header  = `{"qrace_journal":1}` + "\n"
)

// ErrNotJournal is matched by the error for a file that does not start as a journal does.
var ErrNotJournal = errors.New("not a qrace journal")

// Position is where a row starts in its file.
type Position int64

// Read visits every row of a journal in order, and then those of its shards. It takes no lock, so
// it works while a batch runs, when it may meet a row both in the journal and in a shard. A torn
// last line is left out silently. Other damaged lines are left out too, and warn, if set, hears of
// them. An error from visit ends the reading.
func Read(path string, warn func(error), visit func(Row) error) error {
	if err := readFile(path, warn, visit); err != nil {
		return err
	}
	shards, err := Shards(path)
	if err != nil {
		return err
	}
	for _, shard := range shards {
		// A batch removes a shard once the journal has its rows.
		if err := readFile(shard, warn, visit); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return nil
}

// Current returns the last row of each instance and solver that [Read] meets, in the order in
// which the pairs first appear.
//
// It tells neither configurations nor contents apart, as batches and package report do.
func Current(path string, warn func(error)) ([]Row, error) {
	type pair struct{ instance, solver string }
	var rows []Row
	places := map[pair]int{}
	err := Read(path, warn, func(row Row) error {
		if place, seen := places[pair{row.Instance, row.Solver}]; seen {
			rows[place] = row
		} else {
			places[pair{row.Instance, row.Solver}] = len(rows)
			rows = append(rows, row)
		}
		return nil
	})
	return rows, err
}

// ShardFolder returns the folder that holds the shards of the journal at path.
func ShardFolder(path string) string {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	return path + ".shards"
}

// Shards returns the paths of a journal's shards, sorted by name.
func Shards(path string) ([]string, error) {
	folder := ShardFolder(path)
	if info, err := os.Stat(folder); err != nil || !info.IsDir() {
		return nil, nil
	}
	entries, err := os.ReadDir(folder)
	var shards []string
	for _, entry := range entries {
		if strings.HasSuffix(entry.Name(), ".jsonl") {
			shards = append(shards, filepath.Join(folder, entry.Name()))
		}
	}
	return shards, err
}

func readFile(path string, warn func(error), visit func(Row) error) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	_, err = scan(file, warn, func(row Row, _ Position) error { return visit(row) })
	return err
}

// ending describes the end of a journal.
type ending struct {
	size         int64 // without a torn last line
	unterminated bool  // the last line is whole but for its line feed
}

func scan(file *os.File, warn func(error), visit func(Row, Position) error) (ending, error) {
	source := bufio.NewReaderSize(file, 64<<10)
	// The start is judged first, since the first line of some other file may have no end.
	start, err := source.Peek(len(header))
	switch {
	case err != nil && !errors.Is(err, io.EOF):
		return ending{}, err
	case len(start) < len(header) && strings.HasPrefix(header, string(start)):
		return ending{}, nil
	case !isHeader(start):
		return ending{}, fmt.Errorf("%s:1: %w", file.Name(), ErrNotJournal)
	}
	var end ending
	for number := 1; ; number++ {
		text, err := source.ReadBytes('\n')
		last := errors.Is(err, io.EOF)
		if err != nil && !last {
			return end, err
		}
		if last && !json.Valid(text) {
			return end, nil
		}
		// Headers recur where journals were joined end to end.
		if isHeader(text) {
			if err := checkHeader(text); err != nil {
				return end, fmt.Errorf("%s:%d: %w", file.Name(), number, err)
			}
		} else if row, err := decode(text); err == nil {
			if err := visit(row, Position(end.size)); err != nil {
				return end, err
			}
		} else if warn != nil && len(bytes.TrimSpace(text)) > 0 {
			warn(fmt.Errorf("%s:%d: left out a damaged row: %w", file.Name(), number, err))
		}
		end = ending{end.size + int64(len(text)), last}
		if last {
			return end, nil
		}
	}
}

func isHeader(text []byte) bool { return bytes.HasPrefix(text, []byte(`{"qrace_journal":`)) }

func checkHeader(text []byte) error {
	var found struct {
		Version int `json:"qrace_journal"`
	}
	if json.Unmarshal(text, &found) != nil || found.Version < 1 {
		return ErrNotJournal
	}
	if found.Version > version {
		return fmt.Errorf("the journal has version %d, and this qrace reads up to %d: use a newer qrace", found.Version, version)
	}
	return nil
}
