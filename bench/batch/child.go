package batch

import (
	"errors"

	"github.com/qrace/qrace/bench/internal/confine"
)

// ChildCommand is the hidden command of qrace that must hand its arguments to [Child].
const ChildCommand = "batch-child"

const (
	keepRole    = "keep"
	measureRole = "measure"
	chunkRole   = "chunk"
)

// Child is the main function of the helper processes that a batch starts. Its arguments are private.
func Child(arguments []string) error {
	switch {
	case len(arguments) == 1 && arguments[0] == keepRole:
		return confine.Keep()
	case len(arguments) == 3 && arguments[0] == measureRole:
		return printFeatures(arguments[1], arguments[2])
	case len(arguments) == 4 && arguments[0] == chunkRole:
		return runChunk(arguments[1], arguments[2], arguments[3])
	}
	return errors.New("this command is for qrace batch to call")
}

func (r runner) child(arguments ...string) []string {
	return append([]string{r.Executable, ChildCommand}, arguments...)
}
