//go:build !linux

package machine

import "os"

func readSystemFile(path string) ([]byte, error) { return os.ReadFile(path) }
