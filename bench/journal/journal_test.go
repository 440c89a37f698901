package journal

import (
	"errors"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/qrace/qrace/features"
	"github.com/qrace/qrace/qbf"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func fileWith(t *testing.T, text string) string {
	path := filepath.Join(t.TempDir(), "results.jsonl")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func rowText(instance string) string {
	return string(must(encode(Row{Instance: instance, Solver: "qrace"})))
}

func instances(path string, warn func(error)) (names []string) {
	for _, row := range must(Current(path, warn)) {
		names = append(names, row.Instance)
	}
	return names
}

func ignore(Row, Position) {}

// The fixture stands for users' files, so it must never be edited.
func TestVersion1Opens(t *testing.T) {
	want := []Row{{
		Instance: "/data/lamps/a.qdimacs", Family: "lamps", Content: Content{"aa", 40, time.Date(2026, 1, 2, 3, 4, 5, 6, time.UTC)},
		Solver: "qrace", Verdict: qbf.True, Engine: "qcdcl", Form: "light", Seconds: 2.5, CPUSeconds: 2.25, PeakMemory: 30 << 20,
		Limits: Limits{Seconds: 10, Memory: 1 << 30, Cores: 1}, Configuration: Configuration{Digest: "01", Arguments: []string{"--witness=true"}},
		Retried: true, Version: "v0.2.0", Host: "n1", Finished: time.Date(2026, 1, 2, 5, 0, 0, 0, time.UTC),
		Features: &features.Features{Variables: 3, Clauses: 2, Alternations: 1}, Witness: []byte("[1,-2]"),
	}, {
		Instance: "/data/lamps/\xff.qcir", Family: "lamps", Content: Content{Hash: "bb", Size: 50},
		Solver: "other", Verdict: qbf.False, Seconds: 0.25, CPUSeconds: 0.125, PeakMemory: 1 << 20,
		Limits: Limits{Seconds: 0, Memory: 1 << 30, Cores: 2}, Configuration: Configuration{Digest: "02", Command: []string{"other", "{}"}},
		Version: "v0.2.0", Submission: "qrace-abc",
	}}
	if got := must(Current("testdata/version1.jsonl", func(err error) { t.Error(err) })); !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v", got)
	}
	w := must(Open(fileWith(t, string(must(os.ReadFile("testdata/version1.jsonl")))), nil, ignore))
	defer w.Close()
	for _, row := range want {
		if got := must(w.At(must(w.Append(row)))); !reflect.DeepEqual(got, row) {
			t.Errorf("wrote %+v, read %+v", row, got)
		}
	}
}

func TestResumesFromEveryCut(t *testing.T) {
	whole := header + rowText("a") + rowText("b")
	path := fileWith(t, "")
	for cut := range len(whole) + 1 {
		if err := os.WriteFile(path, []byte(whole[:cut]), 0o600); err != nil {
			t.Fatal(err)
		}
		var want []string
		if cut >= len(header+rowText("a"))-1 {
			want = append(want, "a")
		}
		if cut >= len(whole)-1 {
			want = append(want, "b")
		}
		w := must(Open(path, func(err error) { t.Error(err) }, ignore))
		// Without a sync, which would take most of the time.
		if err := errors.Join(w.file.Write(must(encode(Row{Instance: "c", Solver: "qrace"}))), w.file.Release()); err != nil {
			t.Fatal(err)
		}
		if got := instances(path, func(err error) { t.Error(err) }); !slices.Equal(got, append(want, "c")) {
			t.Fatalf("cut at %d: got %q", cut, got)
		}
	}
}

func TestRefusesOtherFilesUntouched(t *testing.T) {
	for text, want := range map[string]string{
		"p cnf 1 1\n1 0\n":                   ":1: not a qrace journal",
		"notes":                              ":1: not a qrace journal",
		rowText("a"):                         ":1: not a qrace journal",
		`{"qrace_journal":"one"}` + "\n":     ":1: not a qrace journal",
		`{"qrace_journal":2}` + "\n" + "{to": ":1: the journal has version 2",
		header + `{"qrace_journal":7}`:       ":2: the journal has version 7",
	} {
		path := fileWith(t, text)
		if _, err := Open(path, nil, ignore); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
		if string(must(os.ReadFile(path))) != text {
			t.Errorf("%q was changed", text)
		}
	}
}

func TestDamageCostsOnlyItsLine(t *testing.T) {
	text := header + rowText("a") + "\x00\x00" + rowText("b") + "\n" + `{"instance":"c","solver":"s","verdict":"yes"}` + "\n" + header + rowText("d")
	path := fileWith(t, text)
	var warnings []string
	w := must(Open(path, func(err error) { warnings = append(warnings, err.Error()) }, ignore))
	defer w.Close()
	if len(warnings) != 2 || !strings.Contains(warnings[0], ":3: ") || !strings.Contains(warnings[1], ":5: ") {
		t.Errorf("got the warnings %q", warnings)
	}
	if got := instances(path, nil); !slices.Equal(got, []string{"a", "d"}) || string(must(os.ReadFile(path))) != text {
		t.Errorf("got %q, or the file was changed", got)
	}
}

func TestOneWriterAtATime(t *testing.T) {
	path := fileWith(t, "")
	first := must(Open(path, nil, ignore))
	if _, err := Open(path, nil, ignore); !errors.Is(err, ErrInUse) {
		t.Errorf("got %v", err)
	}
	if err := errors.Join(first.Close(), must(Open(path, nil, ignore)).Close()); err != nil {
		t.Error(err)
	}
}

func TestShardsComeAfterTheJournal(t *testing.T) {
	path := fileWith(t, header+rowText("a"))
	if err := os.Mkdir(ShardFolder(path), 0o700); err != nil {
		t.Fatal(err)
	}
	shard := must(Create(filepath.Join(ShardFolder(path), "0.0.jsonl")))
	defer shard.Close()
	must(shard.Append(Row{Instance: "b", Solver: "qrace"}))
	must(shard.Append(Row{Instance: "a", Solver: "qrace", Verdict: qbf.True}))
	if rows := must(Current(path, nil)); len(rows) != 2 || rows[0].Verdict != qbf.True || rows[1].Instance != "b" {
		t.Errorf("got %+v", rows)
	}
}
