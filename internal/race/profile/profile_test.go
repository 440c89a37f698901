package profile_test

import (
	"bytes"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/qrace/qrace/features"
	"github.com/qrace/qrace/internal/base/option"
	"github.com/qrace/qrace/internal/race/plan"
	"github.com/qrace/qrace/internal/race/profile"
	"github.com/qrace/qrace/portfolio"
)

func read(t *testing.T, text string) (*profile.Profile, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "p.toml")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	p, err := profile.ReadFile(path, portfolio.Engines())
	if p != nil {
		p.File = ""
	}
	return p, err
}

// The file stands for what users have stored, so it must never change.
func TestVersion1OpensWholeHoweverItWasSaved(t *testing.T) {
	stored, err := os.ReadFile("testdata/version1.toml")
	if err != nil {
		t.Fatal(err)
	}
	want := &profile.Profile{
		DefaultShare: 0.25,
		Preprocess:   option.Settings{"setting": "light"},
		Racers: []profile.Racer{
			{Racer: plan.Racer{Engine: "qcdcl", Form: plan.Light, Settings: option.Settings{"dependencies": "learned"}}, Share: 0.5},
			{Racer: plan.Racer{Engine: "qbdd", Form: plan.AsRead, Settings: option.Settings{}}, Share: 0.25},
		},
		Family: profile.Family{"alternations": {1, 2}, "variables": {10, 500}},
	}
	var written bytes.Buffer
	if err := want.Write(&written); err != nil {
		t.Fatal(err)
	}
	clean := string(stored)
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(clean)
	for name, text := range map[string]string{
		"stored": clean, "written": written.String(), "mark": "\ufeff" + clean, "UTF-16": wide,
		"CRLF": strings.ReplaceAll(clean, "\n", "\r\n"), "CR": strings.ReplaceAll(clean, "\n", "\r"),
		"Latin-1": "# caf\xe9\n" + clean, "whole numbers": strings.ReplaceAll(clean, ".0", ""),
	} {
		if got, err := read(t, text); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %+v, %v", name, got, err)
		}
	}
}

func TestBadProfileIsRefusedWithKeyAndCause(t *testing.T) {
	const racer = "version = 1\n[[racer]]\nengine = 'qcdcl'\n"
	for text, want := range map[string]string{
		"":                       "version: a profile begins with",
		"version = 3\nnovel = 1": "version: 3 is from a later qrace",
		"version = 2\n[[racer]]\nengine = 'qcdcl'\nguest = true": "one of qrace's own racers",
		"version = 1":                           "racer: there is none",
		"version = 1\n[[racer]\n":               "p.toml:2: ",
		racer + "shear = 1":                     "p.toml:4: racer.shear: no such key",
		racer + "share = 'much'":                "p.toml:4: racer.share: the wrong type",
		racer + "share = 0":                     "racer[1].share: want a number",
		racer + "share = nan":                   "racer[1].share: want a number",
		racer + "form = 'raw'":                  "racer[1].form: want one of",
		racer + "options = {x = 1}":             `racer[1].options: no option "x"`,
		racer + "options = {dependencies = 3}":  "racer[1].options: option dependencies takes",
		racer + "[[racer]]\nengine = 'magic'":   `racer[2].engine: no engine "magic"`,
		racer + "[preprocess]\nsetting = 'all'": "preprocess: option setting takes",
		racer + "[family]\ncolour = [1, 2]":     "family.colour: no such feature",
		racer + "[family]\nvariables = [2, 1]":  "family.variables: want [least, greatest]",
		racer + "[family]\nvariables = [2]":     "family.variables: want [least, greatest]",
		"version = 1\ndefault_share = -1":       "default_share: want 0",
		strings.Repeat("#", 2<<20):              "the limit of a profile",
	} {
		if _, err := read(t, text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.60q: got %v, want %q", text, err, want)
		}
	}
}

func TestNearestFamilyIsPickedOrNone(t *testing.T) {
	like := func(variables, alternations int, binary float64) features.Features {
		return features.Features{Variables: variables, Universals: variables / 10, Alternations: alternations, BinaryRatio: binary}
	}
	shallow, deep := &profile.Profile{Family: profile.Family{}}, &profile.Profile{Family: profile.Family{}}
	shallow.Family.Include(like(100, 1, 0.6))
	shallow.Family.Include(like(300, 1, 0.7))
	deep.Family.Include(like(200, 20, 0.6))
	for _, c := range []struct {
		x    features.Features
		want *profile.Profile
	}{{like(200, 1, 0.65), shallow}, {like(3000, 1, 0.7), shallow}, {like(400, 31, 0.6), deep}, {like(200, 1, 0.1), nil}} {
		if got := profile.Nearest([]*profile.Profile{{}, shallow, deep}, c.x); got != c.want {
			t.Errorf("%+v: got %+v, want %+v", c.x, got, c.want)
		}
	}
}
