// Package content tells what a file holds, and whether that has changed.
package content

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io"
	"os"

	"github.com/qrace/qrace/bench/journal"
)

// Files above alwaysHash bytes count as unchanged while their size and modification time are, so
// that resuming does not read a terabyte.
const alwaysHash = 256 << 10

// Identify hashes a regular file. Opening any other kind could block for ever.
func Identify(path string) (journal.Content, error) {
	info, err := os.Stat(path)
	if err != nil {
		return journal.Content{}, err
	}
	if !info.Mode().IsRegular() {
		return journal.Content{}, fmt.Errorf("%s: not a regular file", path)
	}
	file, err := os.Open(path)
	if err != nil {
		return journal.Content{}, err
	}
	defer file.Close()
	hash := sha256.New()
	// The limit also sizes the buffer, which matters for a hundred thousand tiny files.
	if _, err := io.Copy(hash, io.LimitReader(file, info.Size())); err != nil {
		return journal.Content{}, err
	}
	return journal.Content{Hash: hex.EncodeToString(hash.Sum(nil)), Size: info.Size(), Modified: info.ModTime().UTC()}, nil
}

// Untouched tells whether a file has the size and modification time that it had.
func Untouched(path string, content journal.Content) bool {
	info, err := os.Stat(path)
	return err == nil && info.Size() == content.Size && info.ModTime().Equal(content.Modified)
}

// StillHolds tells whether a file has the content that it had. One that cannot be read does, so
// that a disk that is not mounted replaces no verdicts with failures.
func StillHolds(path string, content journal.Content) bool {
	if content.Size > alwaysHash && Untouched(path, content) {
		return true
	}
	now, err := Identify(path)
	return err != nil || now.Hash == content.Hash
}
