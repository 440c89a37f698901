package main

import (
	"errors"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"
	"golang.org/x/text/encoding/unicode"

	"github.com/qrace/qrace/internal/cli/dialect"
	"github.com/qrace/qrace/internal/testkit/randqbf"
)

func TestMain(m *testing.M) {
	// The dialects' names are not registered, as they would hide the real solvers on the path.
	if dialect.OfProgram(os.Args[0]) != nil {
		main()
	}
	testscript.Main(m, map[string]func(){"qrace": main})
}

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir:  "testdata/script",
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"exits": exits, "link-qrace": linkQrace, "utf16": utf16},
		Setup: func(env *testscript.Env) error {
			example, err := os.ReadFile("../../examples/lamps.qdimacs")
			return errors.Join(err,
				os.WriteFile(env.WorkDir+"/lamps", example, 0o600),
				os.WriteFile(env.WorkDir+"/hard", []byte(randqbf.Hard(randqbf.Source(1)).String()), 0o600))
		},
	})
}

// exits runs "exits CODE COMMAND...", and demands that exit code.
func exits(script *testscript.TestScript, _ bool, args []string) {
	code := 0
	var exit *exec.ExitError
	if err := script.Exec(args[1], args[2:]...); errors.As(err, &exit) {
		code = exit.ExitCode()
	} else {
		script.Check(err)
	}
	if strconv.Itoa(code) != args[0] {
		script.Fatalf("exit code %d, want %s", code, args[0])
	}
}

// utf16 runs "utf16 FROM TO", which copies a file as Windows would save it.
func utf16(script *testscript.TestScript, _ bool, args []string) {
	encoder := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder()
	text, err := encoder.String(strings.ReplaceAll(script.ReadFile(args[0]), "\n", "\r\n"))
	script.Check(errors.Join(err, os.WriteFile(script.MkAbs(args[1]), []byte(text), 0o600)))
}

func TestTimeLimits(t *testing.T) {
	for text, want := range map[string]time.Duration{
		"90": 90 * time.Second, "0.5": time.Second / 2, "1h30m": 90 * time.Minute, "0": 0, "1e99": 876000 * time.Hour,
		"-1": -1, "soon": -1, "NaN": -1, "": -1,
	} {
		got := timeLimit(-1)
		if err := got.Set(text); time.Duration(got) != want || (err != nil) != (want < 0) {
			t.Errorf("%q: got %v (%v), want %v", text, time.Duration(got), err, want)
		}
	}
}

func TestMemorySizes(t *testing.T) {
	for text, want := range map[string]byteSize{
		"4G": 4 << 30, "4gb": 4 << 30, "512MiB": 512 << 20, "1.5G": 3 << 29, "2097152": 2 << 20,
		"4096": 0, "-1G": 0, "lots": 0, "": 0, "99999999999T": 0,
	} {
		var got byteSize
		if err := got.Set(text); got != want || (err != nil) != (want == 0) {
			t.Errorf("%q: got %d (%v), want %d", text, got, err, want)
		}
	}
}
