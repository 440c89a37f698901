// Package whole writes a file whole or not at all.
package whole

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
)

// Write replaces the file at path. On failure the old one stands.
func Write(path string, text []byte) error {
	return WriteFrom(path, func(to io.Writer) error {
		_, err := to.Write(text)
		return err
	})
}

// WriteFrom is [Write] for what a function writes. A pipe or a device is written to as it is, and a link is followed.
func WriteFrom(path string, write func(io.Writer) error) error {
	if isSpecial(path) {
		file, err := os.OpenFile(path, os.O_WRONLY, 0)
		if err != nil {
			return err
		}
		return errors.Join(write(file), file.Close())
	}
	path, draft, err := begin(path)
	if err != nil {
		return err
	}
	if err = errors.Join(write(draft), draft.Sync(), draft.Close()); err == nil {
		err = os.Rename(draft.Name(), path)
	}
	if err != nil {
		_ = os.Remove(draft.Name())
	}
	return err
}

// Probe returns the error that writing to path is sure to give.
func Probe(path string) error {
	if isSpecial(path) {
		return nil
	}
	_, draft, err := begin(path)
	if err != nil {
		return err
	}
	return errors.Join(draft.Close(), os.Remove(draft.Name()))
}

func isSpecial(path string) bool {
	info, err := os.Stat(path)
	return err == nil && !info.Mode().IsRegular() && !info.IsDir()
}

// begin creates the draft beside the file that a path leads to.
func begin(path string) (target string, draft *os.File, err error) {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return "", nil, fmt.Errorf("%s is a folder", path)
	}
	if target, err = filepath.EvalSymlinks(path); err != nil {
		target = path
	}
	draft, err = os.Create(target + ".draft")
	return target, draft, err
}
