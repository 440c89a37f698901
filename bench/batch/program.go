package batch

import (
	"encoding/hex"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/qrace/qrace/bench/journal"
	"github.com/qrace/qrace/internal/bench/content"
)

// programsOf finds the files that make up another solver: its program, and the programs and scripts
// that its arguments name, as those of a pipeline or an interpreter do.
func programsOf(command []string) (files []string) {
	isScript := func(name string) bool {
		return slices.Contains([]string{".sh", ".py", ".pl", ".rb", ".js", ".jar"}, strings.ToLower(filepath.Ext(name)))
	}
	for _, word := range command {
		inner := strings.FieldsFunc(word, func(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune(`|&;()='"`, r) })
		for _, name := range slices.Compact(append([]string{word}, inner...)) {
			if file, err := exec.LookPath(name); err == nil {
				files = append(files, file)
			} else if isScript(name) && exists(name) {
				files = append(files, name)
			}
		}
	}
	return files
}

// identifyBuild returns a digest of the files' contents, and when the newest was written.
func identifyBuild(files []string) (build string, built time.Time) {
	var hashes []string
	for _, file := range files {
		// A program may be executable and yet not readable.
		read, _ := content.Identify(file)
		hashes = append(hashes, read.Hash)
		if info, err := os.Stat(file); err == nil && info.ModTime().After(built) {
			built = info.ModTime()
		}
	}
	sum := digestOf(hashes...)
	return hex.EncodeToString(sum[:]), built
}

// warnIfRebuilt speaks up, once for each program, when a row that is reused came from another build.
func (b *Batch) warnIfRebuilt(solver *configured, row journal.Row) {
	const advice = "its earlier rows still count; to run it afresh, use another name or journal"
	switch rival := len(solver.Command) > 0; {
	case !rival && row.Version != b.options.Version && b.options.Version != "":
		b.warnOnce("the journal has rows from another version of qrace: " + advice)
	case rival && row.Build != "" && row.Build != solver.Build,
		// Older journals record no build, which leaves the clock.
		rival && row.Build == "" && !row.Finished.IsZero() && solver.built.After(row.Finished):
		b.warnOnce("the program of " + solver.Name + " has changed: " + advice)
	}
}
