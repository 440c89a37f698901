// Package appendonly adds lines to a file that one process has locked, so that a kill or a full disk costs at most the last.
package appendonly

import (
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
	// A written line outlives the process. Syncing, against a power cut, would cost more than a
	// tiny instance does, so quick lines share one.
	syncInterval = time.Second
)

// ErrLocked is the error for a file that another process is writing.
var ErrLocked = errors.New("it is in use by another process")

// File is for one goroutine at a time.
type File struct {
	file   *os.File
	lock   *flock.Flock
	size   int64
	synced time.Time
}

// Open locks a file, which it creates if need be. The caller reads it, and then calls [File.Resume] or [File.Release].
func Open(path string, warn func(error)) (*File, error) {
	file, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE, 0o666)
	if err != nil {
		return nil, err
	}
	f := &File{file: file}
	if err := f.takeLock(warn); err != nil {
		return nil, errors.Join(err, f.Release())
	}
	return f, nil
}

// Create makes a file that must not exist yet, and takes no lock.
func Create(path string) (*File, error) {
	file, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o666)
	return &File{file: file}, err
}

func (f *File) takeLock(warn func(error)) error {
	ctx, cancel := context.WithTimeout(context.Background(), lockPatience)
	defer cancel()
	// NFS grants an exclusive lock only on a file that is open for writing.
	lock := flock.New(lockPath(f.file.Name()), flock.SetFlag(os.O_RDWR|os.O_CREATE))
	locked, err := lock.TryLockContext(ctx, lockPatience/50)
	switch {
	case locked:
		f.lock = lock
	case ctx.Err() != nil:
		return ErrLocked
	case warn != nil:
		warn(fmt.Errorf("%s: cannot be locked (%w), so start no second command on it", f.file.Name(), err))
	}
	return nil
}

// lockPath is the file itself, except where a lock would keep out readers too.
func lockPath(path string) string {
	if runtime.GOOS == "windows" {
		return path + ".lock"
	}
	return path
}

// Source returns the file, to be read once from its start.
func (f *File) Source() *os.File { return f.file }

// Resume cuts off what follows the sound part of the file.
func (f *File) Resume(size int64) error {
	f.size = size
	if info, err := f.file.Stat(); err != nil || info.Size() > size {
		return f.file.Truncate(size)
	}
	return nil
}

// Size returns where the next line goes.
func (f *File) Size() int64 { return f.size }

// From returns what follows a place.
func (f *File) From(at int64) io.Reader { return io.NewSectionReader(f.file, at, f.size-at) }

// Write adds text. If that fails, as on a full disk, the file stays as it was.
func (f *File) Write(text []byte) error {
	if _, err := f.file.WriteAt(text, f.size); err != nil {
		// Should this fail too, the next Resume cuts off the torn line.
		_ = f.file.Truncate(f.size)
		return fmt.Errorf("cannot add to the journal, whose rows so far are safe: %w", err)
	}
	f.size += int64(len(text))
	return nil
}

// Append is Write, with a sync unless there was one lately.
func (f *File) Append(text []byte) error {
	if err := f.Write(text); err != nil || time.Since(f.synced) < syncInterval {
		return err
	}
	return f.Sync()
}

// Sync returns when the lines are on the disk.
func (f *File) Sync() error {
	f.synced = time.Now()
	return f.file.Sync()
}

// Release closes and unlocks the file.
func (f *File) Release() error {
	err := f.file.Close()
	if f.lock != nil {
		err = errors.Join(err, f.lock.Unlock())
	}
	return err
}
