package main

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/dustin/go-humanize"

	"github.com/qrace/qrace/portfolio"
)

// timeLimit is a flag's duration; a bare number is seconds, and zero is no limit.
type timeLimit time.Duration

func (t *timeLimit) Type() string { return "duration" }

func (t *timeLimit) String() string {
	if *t == 0 {
		return ""
	}
	return time.Duration(*t).String()
}

func (t *timeLimit) Set(text string) error {
	seconds, err := strconv.ParseFloat(text, 64)
	if err != nil {
		var duration time.Duration
		duration, err = time.ParseDuration(text)
		seconds = duration.Seconds()
	}
	if err != nil || seconds < 0 || math.IsNaN(seconds) {
		return errors.New("want seconds, or a duration such as 90s or 1h30m")
	}
	const century = 100 * 365 * 24 * time.Hour
	*t = timeLimit(math.Ceil(min(seconds, century.Seconds()) * float64(time.Second)))
	return nil
}

// byteSize is a flag's amount of memory. Units count in 1024s, as memory does.
type byteSize int64

func (b *byteSize) Type() string { return "size" }

func (b *byteSize) String() string {
	if *b == 0 {
		return ""
	}
	return humanize.IBytes(uint64(*b))
}

func (b *byteSize) Set(text string) error {
	stem := strings.TrimSuffix(strings.TrimSuffix(strings.ToLower(text), "b"), "i")
	if strings.TrimRight(stem, "kmgt") != stem {
		stem += "ib"
	}
	bytes, err := humanize.ParseBytes(stem)
	// Solvers differ on what a bare number means, and no process fits in so few bytes.
	if err != nil || bytes < 1<<20 || bytes > math.MaxInt64/2 {
		return errors.New("want at least 1M, with a unit, such as 512M or 4G")
	}
	*b = byteSize(bytes)
	return nil
}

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
