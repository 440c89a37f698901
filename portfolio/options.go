package portfolio

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/rs/zerolog"

	"github.com/qrace/qrace/engines"
	"github.com/qrace/qrace/internal/base/machine"
	"github.com/qrace/qrace/internal/base/option"
	"github.com/qrace/qrace/internal/race/memory"
	"github.com/qrace/qrace/internal/race/plan"
	"github.com/qrace/qrace/internal/race/split"
	"github.com/qrace/qrace/internal/solver/preprocess"
	"github.com/qrace/qrace/internal/solver/propositional"
	"github.com/qrace/qrace/qbf"
)

// Options adjust a race. The zero value races the default plan on all that the process may use.
type Options struct {
	// Engines names the only engines to race, with equal shares.
	Engines []string
	// Guests are the caller's own engines. In the default plan each has half as much time as all of qrace's, on the formula
	// as it was read. Engines, Settings and Profiles can name them. Their verdicts are trusted, unless CrossCheck or Verify is set,
	// and have the source [FromExternal].
	Guests []engines.Engine
	// Settings maps "engine.option" or "preprocess.option" to a value.
	Settings map[string]string
	// Profiles replace the default plan. Engines and Settings overrule them.
	Profiles *Profiles
	// Jobs is how many racers run at a time.
	Jobs int
	// Memory limits the resident size of the whole process, in bytes.
	Memory int64
	// Seed varies the engines' random choices.
	Seed uint64
	// NoPreprocess gives the engines only the formula as it is.
	NoPreprocess bool
	// Assume makes literals of the outermost block true, whichever player's that is. It cannot go with Certificate or Verify.
	Assume []qbf.Lit
	// Witness asks for [Result.Witness].
	Witness bool
	// Certificate asks for [Result.Certificate]. Once the verdict is known, a second race looks for it.
	// Only [Solve] heeds it, and Verify.
	Certificate bool
	// Verify is Certificate, but the verdict is given only with a certificate that has been checked.
	Verify bool
	// CrossCheck runs every racer to its end, and fails with [ErrDisagreement] on opposite verdicts.
	CrossCheck bool
	// Explain measures and plans before any racer starts, so that even a quick result tells of both.
	Explain bool
	// Split is how qrace's own command has the formula split at once, and its parts stored. Leave it nil.
	Split *split.Tree
	// Log gets panics at level error, progress at info, and features at debug.
	Log zerolog.Logger
	// OnResult is called once, before the losers have ended, with the result that Solve will return.
	// It is not called if Solve fails.
	OnResult func(Result)
}

// Validate returns the error that [Solve] would give for these options, without needing a formula.
func (o Options) Validate() error {
	var list []engines.Engine
	if len(o.Engines)+len(o.Settings)+len(o.Guests) > 0 {
		list = Engines()
	}
	_, err := o.parse(list)
	return err
}

// config is options that were checked.
type config struct {
	Options
	own       []engines.Engine
	catalogue map[string]engines.Engine
	settings  map[string]option.Settings // by engine
	model     func() plan.Model
	// warnAbsent is for the guests that a profile names in vain.
	warnAbsent *sync.Once
	// mayLackWitness tells that the witness is wanted only to help the race for a certificate, or to be stored.
	mayLackWitness bool

	proving *proving // in a race for a certificate
	inquiry *inquiry // in one for a session
	// turn, in a race whose only slot is on loan, is the lender's checkpoint.
	turn func() error
	// pace, in a simulation of many cores, is called at each checkpoint with the racer's time so far.
	pace func(time.Duration)
	// host, in the race on a part, watches the memory.
	host *memory.Supervisor
	// winners are those on a split's parts. The races on the whole and on the parts share them.
	winners *plan.Winners
}

func (o Options) resolve(list []engines.Engine) (config, error) {
	if o.Jobs == 0 {
		o.Jobs = machine.Processors()
	}
	if o.Memory == 0 {
		o.Memory = machine.Memory()
	}
	return o.parse(list)
}

func (o Options) parse(list []engines.Engine) (config, error) {
	if o.Jobs < 0 || o.Memory < 0 {
		return config{}, errors.New("jobs and memory must not be negative")
	}
	if len(o.Assume) > 0 && (o.Certificate || o.Verify) {
		return config{}, errors.New("a certificate is for the whole formula, so it cannot go with assumptions")
	}
	if err := checkGuests(o.Guests, list); err != nil {
		return config{}, err
	}
	c := config{Options: o, own: list, warnAbsent: new(sync.Once), catalogue: map[string]engines.Engine{}, settings: map[string]option.Settings{}, model: sync.OnceValue(plan.Default)}
	tables := map[string]option.Table{}
	if len(o.Settings) > 0 {
		tables[plan.Preprocessor] = preprocess.Options()
	}
	for _, engine := range slices.Concat(list, o.Guests) {
		c.catalogue[engine.Name], tables[engine.Name] = engine, engine.Options
	}
	known := func() string { return strings.Join(slices.Sorted(maps.Keys(c.catalogue)), ", ") }
	c.Engines = nil
	for _, name := range o.Engines {
		if _, ok := c.catalogue[name]; !ok {
			return config{}, fmt.Errorf("no engine %q; there are: %s", name, known())
		}
		if !slices.Contains(c.Engines, name) {
			c.Engines = append(c.Engines, name)
		}
	}
	for _, key := range slices.Sorted(maps.Keys(o.Settings)) {
		owner, name, _ := strings.Cut(key, ".")
		table, ok := tables[owner]
		if !ok {
			return config{}, fmt.Errorf("setting %q: want ENGINE.OPTION, where ENGINE is %s or one of: %s", key, plan.Preprocessor, known())
		}
		if c.settings[owner] == nil {
			c.settings[owner] = option.Settings{}
		}
		c.settings[owner][name] = o.Settings[key]
		if _, err := table.Resolve(c.settings[owner]); err != nil {
			return config{}, fmt.Errorf("%s: %w", owner, err)
		}
	}
	c.catalogue[propositional.Name] = propositional.Engine()
	return c, nil
}
