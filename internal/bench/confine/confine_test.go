package confine

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"
)

// The test's own program plays the keeper and the solvers, so that these tests need no shell, and run on every system.
func TestMain(m *testing.M) {
	switch role := os.Args[min(1, len(os.Args)-1)]; role {
	case KeepRole:
		if Keep() != nil {
			os.Exit(1)
		}
	case "wraps", "leaves":
		child := exec.Command(os.Args[0], os.Args[2:]...)
		child.Stdout, child.Stderr = os.Stdout, os.Stderr
		if child.Start() == nil && role == "wraps" {
			_ = child.Wait()
		}
	case "lingers":
		_ = exec.Command(os.Args[0], os.Args[2:]...).Run()
		time.Sleep(time.Minute)
	case "spins", "hoards", "sleeps":
		play(role, os.Args[2])
	default:
		os.Exit(m.Run())
	}
}

// play shows for a minute that it is alive, by writing a count to a file. It complains once its parent has ended.
func play(role, file string) {
	parent, hoard := os.Getppid(), ""
	if role == "hoards" {
		hoard = strings.Repeat("x", 200<<20)
	}
	for began, beats := time.Now(), 0; time.Since(began) < time.Minute; beats++ {
		_ = os.WriteFile(file, []byte(strconv.Itoa(beats+len(hoard))), 0o600)
		if os.Getppid() != parent {
			fmt.Println("orphaned")
		}
		for pause := time.Now(); time.Since(pause) < 5*time.Millisecond; {
			if role != "spins" {
				time.Sleep(time.Millisecond)
			}
		}
	}
}

func TestALimitHoldsForAllThatAWrapperStarts(t *testing.T) {
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	const patience = 30 * time.Second
	for roles, c := range map[string]struct {
		spec Spec
		want Limit
	}{
		"wraps sleeps":          {Spec{Time: time.Second}, Time},
		"wraps wraps sleeps":    {Spec{Time: time.Second}, Time},
		"wraps spins":           {Spec{Time: patience, CPU: 500 * time.Millisecond}, CPU},
		"wraps hoards":          {Spec{Time: patience, Memory: 150 << 20}, Memory},
		"lingers leaves spins":  {Spec{Time: patience, CPU: 500 * time.Millisecond}, CPU},
		"lingers leaves hoards": {Spec{Time: patience, Memory: 150 << 20}, Memory},
		"leaves sleeps":         {Spec{Time: patience}, None},
	} {
		t.Run(roles, func(t *testing.T) {
			file := filepath.Join(t.TempDir(), "beats")
			c.spec.Command = append(append([]string{self}, strings.Fields(roles)...), file)
			outcome, err := RunKept(t.Context(), []string{self, KeepRole}, c.spec)
			if err != nil || outcome.Passed != c.want {
				t.Errorf("got %+v (%v), want the limit %d", outcome, err, c.want)
			}
			if !strings.Contains(roles, "leaves") && len(outcome.Stdout) > 0 {
				t.Error("the solver has outlived its wrapper")
			}
			before, _ := os.ReadFile(file)
			time.Sleep(100 * time.Millisecond)
			if after, _ := os.ReadFile(file); string(after) != string(before) {
				t.Error("the solver lives on")
			}
		})
	}
}
