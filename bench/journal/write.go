package journal

import (
	"bufio"
	"errors"
	"fmt"
	"os"

	"github.com/qrace/qrace/internal/base/appendonly"
)

// ErrInUse is matched by the error for a journal that another batch is writing.
var ErrInUse = errors.New("the journal is in use by another batch")

// Writer appends to a journal. It is for one goroutine at a time.
type Writer struct{ file *appendonly.File }

// Open locks the journal at path, which it creates if need be, visits its rows as [Read] does but
// without the shards, and cuts off a torn last line. It never changes a file that it refuses.
func Open(path string, warn func(error), visit func(Row, Position)) (*Writer, error) {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return nil, fmt.Errorf("%s: %w: it is not a regular file", path, ErrNotJournal)
	}
	file, err := appendonly.Open(path, warn)
	if errors.Is(err, appendonly.ErrLocked) {
		return nil, fmt.Errorf("%s: %w", path, ErrInUse)
	} else if err != nil {
		return nil, err
	}
	w := &Writer{file}
	if err := w.resume(warn, visit); err != nil {
		_ = file.Release()
		return nil, err
	}
	return w, nil
}

// Create makes a journal that must not exist yet. It takes no lock, so it suits a shard on a
// network file system.
func Create(path string) (*Writer, error) {
	file, err := appendonly.Create(path)
	if err != nil {
		return nil, err
	}
	if err := file.Write([]byte(header)); err != nil {
		_ = file.Release()
		return nil, err
	}
	return &Writer{file}, nil
}

func (w *Writer) resume(warn func(error), visit func(Row, Position)) error {
	end, err := scan(w.file.Source(), warn, func(row Row, at Position) error {
		visit(row, at)
		return nil
	})
	if err != nil {
		return err
	}
	switch err := w.file.Resume(end.size); {
	case err != nil:
		return err
	case end.size == 0:
		return w.file.Write([]byte(header))
	case end.unterminated:
		return w.file.Write([]byte("\n"))
	}
	return nil
}

// Append adds a row. If that fails, as on a full disk, the journal stays as it was.
func (w *Writer) Append(row Row) (Position, error) {
	text, err := encode(row)
	if err != nil {
		return 0, err
	}
	at := Position(w.file.Size())
	return at, w.file.Append(text)
}

// At returns the row at a position that [Open] or [Writer.Append] gave.
func (w *Writer) At(at Position) (Row, error) {
	text, err := bufio.NewReaderSize(w.file.From(int64(at)), 2<<10).ReadBytes('\n')
	var row Row
	if err == nil {
		row, err = decode(text)
	}
	if err != nil {
		return Row{}, fmt.Errorf("%s: cannot read the row at byte %d again: %w", w.file.Source().Name(), at, err)
	}
	return row, nil
}

// Sync returns when the rows are on the disk.
func (w *Writer) Sync() error { return w.file.Sync() }

// Close syncs the journal and unlocks it.
func (w *Writer) Close() error { return errors.Join(w.Sync(), w.file.Release()) }
