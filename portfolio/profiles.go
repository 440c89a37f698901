package portfolio

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/internal/race/profile"
	"github.com/qrace/qrace/qbf"
)

// Profiles is one plan for every formula, or several from which a formula's features pick.
type Profiles struct {
	only   *profile.Profile
	choice []*profile.Profile
}

// LoadProfiles reads a profile, or those of a folder: its files that end in ".toml".
func LoadProfiles(path string) (*Profiles, error) {
	if info, err := os.Stat(path); err != nil || !info.IsDir() {
		only, err := profile.ReadFile(path, Engines())
		if err != nil {
			return nil, err
		}
		return &Profiles{only: only}, nil
	}
	files, err := os.ReadDir(path)
	if err != nil {
		return nil, err
	}
	profiles := new(Profiles)
	for _, file := range files {
		if file.IsDir() || strings.HasPrefix(file.Name(), ".") || !strings.EqualFold(filepath.Ext(file.Name()), ".toml") {
			continue
		}
		p, err := profile.ReadFile(filepath.Join(path, file.Name()), Engines())
		if err != nil {
			return nil, err
		}
		if len(p.Family) == 0 {
			return nil, fmt.Errorf("%s: family: a profile in a folder needs this table, or no formula can pick it", p.File)
		}
		profiles.choice = append(profiles.choice, p)
	}
	if len(profiles.choice) == 0 {
		return nil, fmt.Errorf("%s: the folder has no profile (*.toml)", path)
	}
	return profiles, nil
}

// pick returns the profile for a formula, or nil.
func (p *Profiles) pick(f *qbf.Formula) *profile.Profile {
	switch {
	case p == nil:
		return nil
	case p.only != nil:
		return p.only
	default:
		return profile.Nearest(p.choice, profile.Describe(new(work.Meter), f))
	}
}
