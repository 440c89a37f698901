package preprocess

import (
	"strconv"

	"github.com/qrace/qrace/internal/base/option"
	"github.com/qrace/qrace/internal/base/work"
)

// technique is a kind of step, with a switch, an effort limit and a counter under its name.
type technique uint8

const (
	units technique = iota
	pure
	reduction
	subsumption
	strengthening
	equivalences
	hyperBinary
	failedLiterals
	blockedClauses
	hiddenLiterals
	coveredClauses
	blockedLiterals
	elimination
	gateSubstitution
	gateMerging
	gateMoving
	dependencies
	expansion
	trivialTruth
	trivialFalsity
	numTechniques
)

const (
	// ticksPerEffort is the unit of the effort options: some 10 µs.
	ticksPerEffort = 1000
	mostEffort     = 100_000_000
	// cachedVars is the number of variables at which cache misses double the time of a tick.
	cachedVars = 100_000
	// literalsPerEffort is the size of a huge formula that gets the efforts as given. Others get theirs in proportion.
	literalsPerEffort = 5_000_000
	// lightShare is how many times less effort the light and gentle settings spend.
	lightShare = 4
)

const (
	settingHeavy  = "heavy"
	settingLight  = "light"
	settingGentle = "gentle"
)

// breaksGates reports whether a technique leaves definitions that can no longer be recognised.
func (t technique) breaksGates() bool {
	return t == blockedClauses || t == hiddenLiterals || t == coveredClauses || t == elimination || t == gateSubstitution
}

type description struct {
	name   string
	effort int
	help   string
}

func descriptions() [numTechniques]description {
	return [...]description{
		units:            {"units", 200_000, "propagate unit clauses"},
		pure:             {"pure", 200_000, "assign variables that occur with one sign"},
		reduction:        {"reduce", 200_000, "drop universal literals that no existential of the clause follows"},
		subsumption:      {"subsume", 100_000, "remove subsumed clauses"},
		strengthening:    {"strengthen", 100_000, "shorten clauses by self-subsuming resolution"},
		equivalences:     {"equivalences", 20_000, "replace literals by equivalent earlier ones"},
		hyperBinary:      {"hyper-binary", 8000, "shorten clauses and find equivalences by hyper-binary resolution"},
		failedLiterals:   {"failed", 8000, "learn units by probing literals"},
		blockedClauses:   {"blocked", 40_000, "remove blocked clauses"},
		hiddenLiterals:   {"hidden", 25_000, "extend clauses by hidden literals, to show them implied or blocked"},
		coveredClauses:   {"covered", 15_000, "extend clauses by covered literals, to show them blocked"},
		blockedLiterals:  {"blocked-literals", 15_000, "drop blocked universal literals"},
		elimination:      {"eliminate", 100_000, "eliminate existentials by resolution"},
		gateSubstitution: {"substitute-gates", 40_000, "eliminate the outputs of and, xor and ite gates by substitution"},
		gateMerging:      {"merge-gates", 10_000, "merge gates that have the same inputs"},
		gateMoving:       {"move-gates", 20_000, "move defined variables out to their inputs"},
		dependencies:     {"dependencies", 8000, "drop universal literals that no resolution path ties to their clause"},
		expansion:        {"expand", 60_000, "expand universals (heavy only)"},
		trivialTruth:     {"trivial-truth", 4000, "ask SAT whether the existentials satisfy the clauses on their own"},
		trivialFalsity:   {"trivial-falsity", 4000, "ask SAT whether one assignment to the universals refutes the clauses"},
	}
}

// Options returns the table of settings.
func Options() option.Table {
	table := option.Table{
		option.Choice("setting", []string{settingHeavy, settingLight, settingGentle},
			"light never grows the formula and spends a quarter of each effort; gentle is light without the eliminations that break gates up"),
		option.Int("effort", 200_000, 0, mostEffort, "thousands of ticks for the whole run; all efforts shrink where ticks are slow, and grow with huge formulas"),
		option.Int("slack", 16, 0, 1000, "clauses that eliminating one variable may add (heavy only)"),
		option.Int("resolvent-length", 64, 1, 100_000, "literals in the longest resolvent that elimination may add"),
		option.Int("expand-size", 400_000, 0, 1_000_000_000, "literals by which expansion may grow the formula"),
	}
	for _, d := range descriptions() {
		table = append(table,
			option.Bool(d.name, true, d.help),
			option.Int(d.name+"-effort", d.effort, 0, mostEffort, "thousands of ticks for "+d.name))
	}
	return table
}

// optionsWith returns the default options with just some techniques on.
func optionsWith(on [numTechniques]bool) option.Values {
	settings := option.Settings{}
	for t, d := range descriptions() {
		settings[d.name] = strconv.FormatBool(on[t])
	}
	return work.Must(Options().Resolve(settings))
}
