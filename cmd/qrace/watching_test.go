package main

import (
	"bytes"
	"compress/gzip"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/internal/testkit/randqbf"
)

func TestTheProfileIsLabelledByRacer(t *testing.T) {
	path := filepath.Join(t.TempDir(), "profile")
	command := exec.CommandContext(t.Context(), "qrace", "--engine=qcdcl", "--no-preprocess", "--ticks=30000000", "--pprof", path)
	command.Stdin = strings.NewReader(randqbf.Hard(randqbf.Source(1)).String())
	work.Check(command.Run())
	profile := work.Must(io.ReadAll(work.Must(gzip.NewReader(bytes.NewReader(work.Must(os.ReadFile(path)))))))
	if !bytes.Contains(profile, []byte("qcdcl/read")) {
		t.Error("no sample has the racer's label")
	}
}
