// Package features measures the numbers that describe a formula, under a time budget.
//
// Sizes and the prefix are always exact. The shape of the clauses comes from a sample if reading
// them all would take too long. Widths are upper bounds that tighten with the time allowed, so on
// a large formula they may differ from run to run.
package features

import (
	"context"
	"time"

	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/internal/structure/views"
	"github.com/qrace/qrace/qbf"
)

// Features describes a formula in the normal form of [qbf.Formula]. A ratio over nothing is 0.
type Features struct {
	Variables int `json:"variables"`
	Clauses   int `json:"clauses"`
	Literals  int `json:"literals"`
	// ClauseDensity is clauses per variable.
	ClauseDensity    float64 `json:"clause_density"`
	MeanClauseLength float64 `json:"mean_clause_length"`

	Existentials int `json:"existentials"`
	Universals   int `json:"universals"`
	// UniversalRatio is the share of the variables that are universal.
	UniversalRatio float64 `json:"universal_ratio"`
	Blocks         int     `json:"blocks"`
	// Alternations is how often the quantifier changes: one less than Blocks, or 0.
	Alternations       int  `json:"alternations"`
	OutermostUniversal bool `json:"outermost_universal"`
	// OutermostBlock, InnermostBlock and LargestUniversalBlock count variables.
	OutermostBlock        int `json:"outermost_block"`
	InnermostBlock        int `json:"innermost_block"`
	LargestUniversalBlock int `json:"largest_universal_block"`

	// SampledClauses is how many clauses the rest of this group describes: all, if time allowed.
	SampledClauses  int `json:"sampled_clauses"`
	MaxClauseLength int `json:"max_clause_length"`
	// UnitRatio, BinaryRatio and TernaryRatio are the shares of clauses of length 1, 2 and 3.
	UnitRatio    float64 `json:"unit_ratio"`
	BinaryRatio  float64 `json:"binary_ratio"`
	TernaryRatio float64 `json:"ternary_ratio"`
	// HornRatio is the share of clauses with at most one positive literal.
	HornRatio float64 `json:"horn_ratio"`
	// UniversalClauseRatio is the share of clauses with a universal literal.
	UniversalClauseRatio float64 `json:"universal_clause_ratio"`
	// PositiveLiteralRatio and UniversalLiteralRatio are shares of the literals in clauses.
	PositiveLiteralRatio  float64 `json:"positive_literal_ratio"`
	UniversalLiteralRatio float64 `json:"universal_literal_ratio"`

	// Treewidth is an upper bound on the treewidth of the primal graph, whatever the prefix.
	Treewidth       int    `json:"treewidth"`
	TreewidthMethod Method `json:"treewidth_method"`
	// InsideOutWidth is the least width found for an order that eliminates inner blocks first,
	// as elimination engines must. It is never below Treewidth.
	InsideOutWidth  int    `json:"inside_out_width"`
	InsideOutMethod Method `json:"inside_out_method"`
}

// Measure returns f's features in about the budget at most. Its only error is that of ctx.
func Measure(ctx context.Context, f *qbf.Formula, budget time.Duration) (Features, error) {
	if err := ctx.Err(); err != nil {
		return Features{}, err
	}
	var measured Features
	err := work.Run(func() { measured = MeasureMetered(work.NewMeter(&work.Allowance{Stop: ctx.Err}), f, budget) })
	return measured, err
}

// MeasureMetered is [Measure] for a racer of the portfolio, which meter may park or end. Time
// spent parked is not counted, and memory that is refused only loosens the widths.
func MeasureMetered(meter *work.Meter, f *qbf.Formula, budget time.Duration) Features {
	return MeasureShared(meter, views.Private(f), budget)
}

// MeasureShared is [MeasureMetered] with the orders that racers have found, and leaves its own to them.
func MeasureShared(meter *work.Meter, form *views.Views, budget time.Duration) Features {
	f := form.Formula()
	// The tenth held back covers the work between two looks at the clock.
	clock := startStopwatch(meter, budget-budget/10)
	x := Features{
		Variables: f.NumVars(), Clauses: f.NumClauses(), Literals: f.NumLiterals(),
		ClauseDensity: ratio(f.NumClauses(), f.NumVars()), MeanClauseLength: ratio(f.NumLiterals(), f.NumClauses()),
	}
	x.measurePrefix(meter, f)
	x.measureClauses(clock, f)
	x.measureWidths(clock, form)
	return x
}

func (x *Features) measurePrefix(meter *work.Meter, f *qbf.Formula) {
	for _, block := range f.Prefix() {
		meter.Tick(1)
		x.InnermostBlock = block.Len()
		if block.Quantifier == qbf.ForAll {
			x.Universals += block.Len()
			x.LargestUniversalBlock = max(x.LargestUniversalBlock, block.Len())
		}
	}
	x.Existentials = x.Variables - x.Universals
	x.UniversalRatio = ratio(x.Universals, x.Variables)
	x.Blocks = len(f.Prefix())
	x.Alternations = max(x.Blocks-1, 0)
	x.OutermostUniversal = f.Outermost().Quantifier == qbf.ForAll
	x.OutermostBlock = f.Outermost().Len()
}

func ratio(part, whole int) float64 {
	if whole == 0 {
		return 0
	}
	return float64(part) / float64(whole)
}
