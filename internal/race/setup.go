package race

import (
	"slices"
	"sync"
	"sync/atomic"

	"github.com/rs/zerolog"

	"github.com/qrace/qrace/engines"
	"github.com/qrace/qrace/internal/base/option"
	"github.com/qrace/qrace/internal/race/plan"
	"github.com/qrace/qrace/internal/race/profile"
	"github.com/qrace/qrace/internal/race/source"
	"github.com/qrace/qrace/internal/solver/propositional"
	"github.com/qrace/qrace/qbf"
)

// Setup is what all the races of one call have in common. It does not change once a race has begun.
type Setup struct {
	// Own are qrace's engines, and Guests the caller's.
	Own, Guests []engines.Engine
	// Named, if there are any, are the only engines that race.
	Named []string
	// Settings are by engine, the preprocessor included.
	Settings map[string]option.Settings
	// Profile returns that for a formula, or nil for the default plan.
	Profile      func(*qbf.Formula) *profile.Profile
	NoPreprocess bool
	Model        func() plan.Model
	Seed         uint64
	// Log is for people, and Trace gets every event.
	Log, Trace zerolog.Logger
	// OnProgress, if set, is called twice a second with what each racer has done.
	OnProgress func([]Report)

	// warnAbsent is for the guests that a profile names in vain.
	warnAbsent *sync.Once
	races      *atomic.Int64 // that have begun
}

// NewSetup returns that of the default plan.
func NewSetup(own, guests []engines.Engine) *Setup {
	return &Setup{
		Own: own, Guests: guests, Settings: map[string]option.Settings{}, Model: sync.OnceValue(plan.Default),
		Profile: func(*qbf.Formula) *profile.Profile { return nil }, warnAbsent: new(sync.Once), races: new(atomic.Int64),
	}
}

// SourceOf returns what a racer's name stands for.
func (s *Setup) SourceOf(name string) source.Source {
	return source.Source{Kind: source.KindOf(name, s.Own), Name: name}
}

// engine returns one without a name if there is no such engine.
func (s *Setup) engine(name string) engines.Engine {
	if name == propositional.Name {
		return propositional.Engine()
	}
	for _, list := range [...][]engines.Engine{s.Own, s.Guests} {
		if at := slices.IndexFunc(list, func(e engines.Engine) bool { return e.Name == name }); at >= 0 {
			return list[at]
		}
	}
	return engines.Engine{}
}

// WithoutGuests leaves qrace's own engines.
func (s Setup) WithoutGuests() *Setup {
	s.Named = slices.DeleteFunc(slices.Clone(s.Named), s.isGuest)
	s.Guests, s.warnAbsent = nil, new(sync.Once)
	s.warnAbsent.Do(func() {})
	return &s
}

// WithAllEngines lifts the limit to those that were named.
func (s Setup) WithAllEngines() *Setup {
	s.Named = nil
	return &s
}

// Quieter keeps the progress of what may be millions of inner races from the user.
func (s Setup) Quieter() *Setup {
	s.OnProgress = nil
	if s.Log.GetLevel() == zerolog.InfoLevel {
		s.Log = s.Log.Level(zerolog.WarnLevel)
	}
	return &s
}
