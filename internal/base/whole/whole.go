// Package whole writes a file whole or not at all.
package whole

import (
	"errors"
	"os"
)

// Write replaces the file at path. On failure the old one stands.
func Write(path string, text []byte) error {
	draft := path + ".draft"
	file, err := os.Create(draft)
	if err != nil {
		return err
	}
	_, err = file.Write(text)
	if err = errors.Join(err, file.Sync(), file.Close()); err == nil {
		err = os.Rename(draft, path)
	}
	if err != nil {
		_ = os.Remove(draft)
	}
	return err
}
