package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/qrace/qrace/internal/testkit/oracle"
	"github.com/qrace/qrace/internal/testkit/randqbf"
)

// stateOf returns a process's state letter, or nothing if it is gone.
func stateOf(pid string) string {
	text, _ := os.ReadFile("/proc/" + pid + "/stat")
	_, rest, _ := strings.Cut(string(text), ") ")
	return strings.TrimPrefix(rest[:min(len(rest), 1)], "Z")
}

func awaitThat(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); !holds(); time.Sleep(2 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("never came true:", what)
		}
	}
}

func TestARacerIsParkedAndDiesWithQrace(t *testing.T) {
	folder, temporary := t.TempDir(), t.TempDir()
	// The grandchild leaves its parent's session and process group.
	script := `setsid sleep 600 & echo $$ $! >draft; mv draft pids; wait`
	command := exec.CommandContext(t.Context(), "qrace", "--jobs=1", "--racer", "idle=sh -c '"+script+"'")
	command.Dir, command.Env = folder, append(os.Environ(), "TMPDIR="+temporary)
	command.Stdin = strings.NewReader(randqbf.Hard(randqbf.Source(1)).String())
	if err := command.Start(); err != nil {
		t.Fatal(err)
	}
	var pids []string
	awaitThat(t, "the racer has started", func() bool {
		text, _ := os.ReadFile(filepath.Join(folder, "pids"))
		pids = strings.Fields(string(text))
		return len(pids) == 2
	})
	for _, state := range []string{"T", "S", "T", ""} {
		if state == "" {
			_, _ = command.Process.Kill(), command.Wait()
		}
		awaitThat(t, fmt.Sprintf("both processes are in state %q", state), func() bool { return stateOf(pids[0]) == state && stateOf(pids[1]) == state })
	}
	awaitThat(t, "the racer's file is gone", func() bool {
		left, err := os.ReadDir(temporary)
		return err == nil && len(left) == 0
	})
}

func TestDepQBFAsARacerAgreesWithOracle(t *testing.T) {
	if _, err := exec.LookPath("depqbf"); err != nil {
		t.Skip("needs depqbf")
	}
	for seed := range 40 {
		draft, path := randqbf.Small(randqbf.Source(seed)), filepath.Join(t.TempDir(), "formula")
		if err := os.WriteFile(path, []byte(draft.String()), 0o600); err != nil {
			t.Fatal(err)
		}
		answer, _ := exec.CommandContext(t.Context(), "qrace", path, "--racer=d=depqbf --qdo", "--engine=d", "--no-preprocess", "--witness", "--json").Output()
		check := exec.CommandContext(t.Context(), "qrace", "check", path, "-")
		check.Stdin = strings.NewReader(string(answer))
		if want := fmt.Sprintf(`{"verdict":"%v","engine":"d"`, oracle.Decide(draft.Formula())); !strings.HasPrefix(string(answer), want) || check.Run() != nil {
			t.Errorf("seed %d: got %s, want %s and a witness that wins\n%s", seed, answer, want, draft)
		}
	}
}
