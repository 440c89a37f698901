package journal

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"
	"time"

	"github.com/gofrs/flock"
)

const (
	// A process that was killed a moment ago may still hold the lock.
	lockPatience = 500 * time.Millisecond
	// A written row outlives the process. Syncing, against a power cut, would cost more than a
	// tiny instance does, so quick rows share one.
	syncInterval = time.Second
)

// ErrInUse is matched by the error for a journal that another batch is writing.
var ErrInUse = errors.New("the journal is in use by another batch")

// Writer appends to a journal. It is for one goroutine at a time.
type Writer struct {
	file   *os.File
	lock   *flock.Flock
	size   int64
	synced time.Time
}

// Open locks the journal at path, which it creates if need be, visits its rows as [Read] does but
// without the shards, and cuts off a torn last line. It never changes a file that it refuses.
func Open(path string, warn func(error), visit func(Row, Position)) (*Writer, error) {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return nil, fmt.Errorf("%s: %w: it is not a regular file", path, ErrNotJournal)
	}
	file, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE, 0o666)
	if err != nil {
		return nil, err
	}
	w := &Writer{file: file}
	if err = w.takeLock(warn); err == nil {
		err = w.resume(warn, visit)
	}
	if err != nil {
		_ = w.release()
		return nil, err
	}
	return w, nil
}

// Create makes a journal that must not exist yet. It takes no lock, so it suits a shard on a
// network file system.
func Create(path string) (*Writer, error) {
	file, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return nil, err
	}
	w := &Writer{file: file}
	if err := w.write([]byte(header)); err != nil {
		_ = w.release()
		return nil, err
	}
	return w, nil
}

func (w *Writer) takeLock(warn func(error)) error {
	ctx, cancel := context.WithTimeout(context.Background(), lockPatience)
	defer cancel()
	// NFS grants an exclusive lock only on a file that is open for writing.
	lock := flock.New(lockPath(w.file.Name()), flock.SetFlag(os.O_RDWR|os.O_CREATE))
	locked, err := lock.TryLockContext(ctx, lockPatience/50)
	switch {
	case locked:
		w.lock = lock
	case ctx.Err() != nil:
		return fmt.Errorf("%s: %w", w.file.Name(), ErrInUse)
	case warn != nil:
		warn(fmt.Errorf("%s: cannot be locked (%w), so start no second batch on it", w.file.Name(), err))
	}
	return nil
}

// lockPath is the journal itself, except where a lock would keep out readers too.
func lockPath(path string) string {
	if runtime.GOOS == "windows" {
		return path + ".lock"
	}
	return path
}

func (w *Writer) resume(warn func(error), visit func(Row, Position)) error {
	end, err := scan(w.file, warn, func(row Row, at Position) error {
		visit(row, at)
		return nil
	})
	if err != nil {
		return err
	}
	w.size = end.size
	if info, err := w.file.Stat(); err != nil || info.Size() > w.size {
		if err := w.file.Truncate(w.size); err != nil {
			return err
		}
	}
	switch {
	case w.size == 0:
		return w.write([]byte(header))
	case end.unterminated:
		return w.write([]byte("\n"))
	}
	return nil
}

// Append adds a row. If that fails, as on a full disk, the journal stays as it was.
func (w *Writer) Append(row Row) (Position, error) {
	text, err := encode(row)
	if err != nil {
		return 0, err
	}
	at := Position(w.size)
	if err := w.write(text); err != nil || time.Since(w.synced) < syncInterval {
		return at, err
	}
	return at, w.Sync()
}

func (w *Writer) write(text []byte) error {
	if _, err := w.file.WriteAt(text, w.size); err != nil {
		// Should this fail too, the next Open cuts off the torn line.
		_ = w.file.Truncate(w.size)
		return fmt.Errorf("cannot add to the journal, whose rows so far are safe: %w", err)
	}
	w.size += int64(len(text))
	return nil
}

// At returns the row at a position that [Open] or [Writer.Append] gave.
func (w *Writer) At(at Position) (Row, error) {
	text, err := bufio.NewReaderSize(io.NewSectionReader(w.file, int64(at), w.size-int64(at)), 2<<10).ReadBytes('\n')
	var row Row
	if err == nil {
		row, err = decode(text)
	}
	if err != nil {
		return Row{}, fmt.Errorf("%s: cannot read the row at byte %d again: %w", w.file.Name(), at, err)
	}
	return row, nil
}

// Sync returns when the rows are on the disk.
func (w *Writer) Sync() error {
	w.synced = time.Now()
	return w.file.Sync()
}

// Close syncs the journal and unlocks it.
func (w *Writer) Close() error { return errors.Join(w.Sync(), w.release()) }

func (w *Writer) release() error {
	err := w.file.Close()
	if w.lock != nil {
		err = errors.Join(err, w.lock.Unlock())
	}
	return err
}
