// Package dialect knows how other solvers and preprocessors are called and how they answer, so that
// qrace can stand in for them.
package dialect

import (
	"bufio"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/qrace/qrace/internal/cli/answer"
	"github.com/qrace/qrace/qbf"
)

// Dialect is another program's way to be called and to answer.
type Dialect struct {
	Name string
	// release, if set, is the name and version that callers expect on standard error.
	release string
	// ExitUnknown is the exit code without a verdict.
	ExitUnknown int
	// exitError, exitBadInput and exitNoFile are those of failures. Each defaults to the one before, the first to 1.
	exitError, exitBadInput, exitNoFile int

	flags
	// A solver has print, and a preprocessor has files.
	print func(*Call, *bufio.Writer, answer.Answer)
	files func(*Call, []string) (Files, error)

	// unasked, if set, reports whether the solver gives a formula's witness with no flag.
	unasked func(*qbf.Formula) bool
	// List is the form of the solver's own list of solutions, if it has one.
	List *answer.ListForm
	// leadingSeconds takes a number for the time limit, wherever it stands. ignoresExtras passes over
	// all other words after the file.
	leadingSeconds, ignoresExtras bool
}

func all() []Dialect { return slices.Concat(solvers(), preprocessors()) }

// Names lists the dialects.
func Names() (names []string) {
	for _, d := range all() {
		names = append(names, d.Name)
	}
	return names
}

// OfProgram is [Named] for the path by which a program was started.
func OfProgram(path string) *Call {
	return Named(strings.TrimSuffix(strings.ToLower(filepath.Base(path)), ".exe"))
}

// Named starts a call of the dialect with this name, or returns nil. Installations add a version or
// a system to a name, as in "rareqs-1.1", "bloqqer37" and "caqe-linux". Other endings name other programs.
func Named(name string) *Call {
	for _, d := range all() {
		ending, found := strings.CutPrefix(name, d.Name)
		words := strings.FieldsFunc(ending, func(c rune) bool { return strings.ContainsRune("-_.0123456789", c) })
		isOther := func(word string) bool {
			return !matches("v x linux mac macos osx darwin win windows static amd arm qdo", word)
		}
		if found && !slices.ContainsFunc(words, isOther) {
			return &Call{Dialect: d, mergedByCaller: slices.Contains(words, "qdo")}
		}
	}
	return nil
}

// PrintVersion starts as the program's own text does.
func (d Dialect) PrintVersion(version string) (err error) {
	if d.release != "" {
		_, err = fmt.Fprintf(os.Stderr, "%s\nqrace %s, standing in for it\n", d.release, version)
	} else {
		_, err = fmt.Printf("%s %s\nqrace, standing in for it\n", d.Name, version)
	}
	return err
}

// Preprocesses reports whether the program writes a formula and not a verdict.
func (d Dialect) Preprocesses() bool { return d.files != nil }

// ExitCode returns the program's exit code for a failure.
func (d Dialect) ExitCode(failure error) int {
	codes := []int{1, d.exitError}
	if problem, ok := errors.AsType[*qbf.Problem](failure); ok {
		codes = append(codes, d.exitBadInput)
		if problem.Line == 0 || errors.Is(failure, fs.ErrNotExist) {
			codes = append(codes, d.exitNoFile)
		}
	}
	codes = slices.DeleteFunc(codes, func(code int) bool { return code == 0 })
	return codes[len(codes)-1]
}
