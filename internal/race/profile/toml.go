package profile

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"strconv"
	"strings"

	"github.com/pelletier/go-toml/v2"

	"github.com/qrace/qrace/engines"
	"github.com/qrace/qrace/internal/base/option"
	"github.com/qrace/qrace/internal/base/unpack"
	"github.com/qrace/qrace/internal/race/plan"
)

const (
	// version is that of the format. Every earlier one must stay readable.
	// Version 2 adds guests, and is written only for them.
	version   = 2
	mostBytes = 1 << 20
)

type document struct {
	Version      int          `toml:"version"`
	DefaultShare float64      `toml:"default_share" comment:"The default plan's share of the time, beside the racers below."`
	Preprocess   optionTable  `toml:"preprocess,omitempty"`
	Racers       []racerTable `toml:"racer,omitempty"`
	Family       Family       `toml:"family,omitempty" comment:"The least and the greatest of each feature, by which the profile is picked from a folder."`
}

type racerTable struct {
	Engine  string      `toml:"engine"`
	Guest   bool        `toml:"guest,omitempty"`
	Form    plan.Form   `toml:"form"`
	Share   *float64    `toml:"share"`
	Options optionTable `toml:"options,inline,omitempty"`
}

// optionTable holds TOML's own Booleans, numbers and strings, so that a person need not quote values.
type optionTable map[string]any

func tableOf(settings option.Settings) optionTable {
	table := optionTable{}
	for name, text := range settings {
		table[name] = text
		if n, err := strconv.Atoi(text); err == nil {
			table[name] = n
		} else if text == "true" || text == "false" {
			table[name] = text == "true"
		}
	}
	return table
}

func (t optionTable) settings() option.Settings {
	settings := option.Settings{}
	for name, value := range t {
		settings[name] = fmt.Sprint(value)
	}
	return settings
}

// Write writes the profile as TOML.
func (p *Profile) Write(out io.Writer) error {
	d := document{Version: 1, DefaultShare: p.DefaultShare, Preprocess: tableOf(p.Preprocess), Family: p.Family}
	for _, r := range p.Racers {
		d.Racers = append(d.Racers, racerTable{r.Engine, r.Guest, r.Form, &r.Share, tableOf(r.Settings)})
		if r.Guest {
			d.Version = version
		}
	}
	return toml.NewEncoder(out).Encode(d)
}

// ReadFile reads a profile whose racers are among the engines listed.
func ReadFile(path string, list []engines.Engine) (*Profile, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	// Editors on Windows add a byte-order mark, or save UTF-16.
	text, err := io.ReadAll(io.LimitReader(unpack.Text(file), mostBytes+1))
	if err != nil {
		return nil, err
	}
	if len(text) > mostBytes {
		return nil, fmt.Errorf("%s: over 1 MiB, the limit of a profile", path)
	}
	d, err := decode(bytes.ToValidUTF8(text, []byte("?"))) // a comment may be in a legacy code page
	if err != nil {
		return nil, locate(path, err)
	}
	p := &Profile{File: path, DefaultShare: d.DefaultShare, Preprocess: d.Preprocess.settings(), Family: d.Family}
	for _, r := range d.Racers {
		racer := plan.Racer{Engine: r.Engine, Form: cmp.Or(r.Form, plan.AsRead), Settings: r.Options.settings()}
		p.Racers = append(p.Racers, Racer{racer, *cmp.Or(r.Share, new(1.0)), r.Guest})
	}
	if err := p.validate(list); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return p, nil
}

func decode(text []byte) (d document, err error) {
	text = bytes.ReplaceAll(bytes.ReplaceAll(text, []byte("\r\n"), []byte("\n")), []byte("\r"), []byte("\n"))
	// The version comes first, since a later one may have keys that this one would refuse.
	var head struct{ Version int }
	switch err := toml.Unmarshal(text, &head); {
	case err != nil:
		return d, err
	case head.Version > version:
		return d, fmt.Errorf("version: %d is from a later qrace; this one reads up to %d", head.Version, version)
	case head.Version < 1:
		return d, errors.New("version: a profile begins with version = 1")
	}
	return d, toml.NewDecoder(bytes.NewReader(text)).DisallowUnknownFields().Decode(&d)
}

// locate gives a decoder's error its file, line and key.
func locate(path string, err error) error {
	cause := strings.TrimPrefix(err.Error(), "toml: ")
	var place *toml.DecodeError
	if unknown, ok := errors.AsType[*toml.StrictMissingError](err); ok {
		place, cause = &unknown.Errors[0], "no such key"
	} else if !errors.As(err, &place) {
		return fmt.Errorf("%s: %s", path, cause)
	}
	if strings.HasPrefix(cause, "cannot decode") {
		cause = "the wrong type of value"
	}
	if key := place.Key(); len(key) > 0 {
		cause = strings.Join(key, ".") + ": " + cause
	}
	line, _ := place.Position()
	return fmt.Errorf("%s:%d: %s", path, line, cause)
}
