package tune

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"

	"github.com/qrace/qrace/bench/journal"
	"github.com/qrace/qrace/engines"
	"github.com/qrace/qrace/internal/race/profile"
)

const author profile.Author = "qrace tune"

// Replaceable tells whether saving a profile at path loses nothing: there is no file, an empty one, or a
// profile as a search left it. folder is the search's workshop, which need not exist.
func Replaceable(path, folder string, list []engines.Engine) (bool, error) {
	switch info, err := os.Stat(path); {
	case errors.Is(err, fs.ErrNotExist):
		return true, nil
	case err != nil:
		return false, err
	case !info.Mode().IsRegular():
		return false, fmt.Errorf("%s is not a regular file", path)
	case info.Size() == 0:
		return true, nil
	}
	stored, err := profile.ReadFile(path, list)
	if err != nil {
		return false, nil
	}
	text, err := os.ReadFile(path)
	if err != nil {
		return false, err
	}
	_, sealed := author.Unseal(text)
	return sealed || cameFrom(folder, stored, text), nil
}

// cameFrom vouches for a profile from before there were seals: it is laid out as a search would,
// its plan is one that the workshop tried, and its family's bounds are those of instances that ran there.
func cameFrom(folder string, stored *profile.Profile, text []byte) bool {
	if laidOut, err := textOf(stored); err != nil || !bytes.Equal(laidOut, text) {
		return false
	}
	plan := *stored
	plan.Family = nil
	tried, err := textOf(&plan)
	if _, missing := os.Stat(filepath.Join(folder, planName(tried)+".toml")); err != nil || missing != nil {
		return false
	}
	lows, highs := maps.Clone(stored.Family), maps.Clone(stored.Family)
	err = journal.Read(journalPath(folder), nil, func(row journal.Row) error {
		if row.Features != nil {
			single := profile.Family{}
			single.Include(*row.Features)
			maps.DeleteFunc(lows, func(name string, span []float64) bool { return span[0] == single[name][0] })
			maps.DeleteFunc(highs, func(name string, span []float64) bool { return span[1] == single[name][1] })
		}
		return nil
	})
	return err == nil && len(lows)+len(highs) == 0
}
