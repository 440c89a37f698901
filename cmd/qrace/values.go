package main

import (
	"fmt"
	"os"
	"strings"

	"github.com/qrace/qrace/bench/batch"
	"github.com/qrace/qrace/engines"
	"github.com/qrace/qrace/internal/bench/confine"
	"github.com/qrace/qrace/internal/cli/racer"
	"github.com/qrace/qrace/portfolio"
)

// settings is the --set flag: values by "engine.option".
type settings map[string]string

func (s *settings) Type() string   { return "engine.option=value" }
func (s *settings) String() string { return "" }

func (s *settings) Set(text string) error {
	if *s == nil {
		*s = settings{}
	}
	for assignment := range strings.SplitSeq(text, ",") {
		key, value, found := strings.Cut(assignment, "=")
		if !found {
			return fmt.Errorf("want %s", s.Type())
		}
		(*s)[key] = value
	}
	return nil
}

// profilesPath is the --profile flag. It loads the profiles at once, so that a bad one costs no time.
type profilesPath struct {
	path   string
	loaded **portfolio.Profiles
}

func (p *profilesPath) Type() string   { return "path" }
func (p *profilesPath) String() string { return p.path }

func (p *profilesPath) Set(path string) (err error) {
	p.path = path
	*p.loaded, err = portfolio.LoadProfiles(path)
	return err
}

// racers is the --racer flag.
type racers struct {
	texts  []string
	loaded *[]engines.Engine
}

func (r *racers) Type() string   { return "NAME=COMMAND" }
func (r *racers) String() string { return "" }

func (r *racers) Set(text string) error {
	self, err := os.Executable()
	if err != nil {
		return err
	}
	engine, err := racer.New(text, []string{self, batch.ChildCommand, confine.KeepRole})
	r.texts, *r.loaded = append(r.texts, text), append(*r.loaded, engine)
	return err
}
