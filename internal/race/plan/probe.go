package plan

import (
	"time"

	"github.com/qrace/qrace/features"
	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/internal/structure/views"
	"github.com/qrace/qrace/qbf"
)

// mostProbedLiterals keeps the search for gates to some tens of milliseconds.
const mostProbedLiterals = 400_000

// Probe is what the plan knows of one form.
type Probe struct {
	features.Features
	// GateRatio is the share of the variables that gates define, or 0 on a very large formula.
	GateRatio float64 `json:"gate_ratio"`
	// InnermostInputs counts the variables after the last universal that no gate defines.
	InnermostInputs int `json:"innermost_inputs"`
	// LastUniversalBlock is the size of that universal's block.
	LastUniversalBlock int `json:"last_universal_block"`
	// Growth is the form's literals for each literal of the input.
	Growth float64 `json:"growth"`
}

// Measure probes a form of input. The budget is that of its features.
func Measure(meter *work.Meter, form *views.Views, input *qbf.Formula, budget time.Duration) Probe {
	f, probe := form.Formula(), Probe{Features: features.MeasureShared(meter, form, budget)}
	probe.Growth = float64(f.NumLiterals()+1) / float64(input.NumLiterals()+1)
	var innermost qbf.Var
	for _, block := range f.Prefix() {
		if block.Quantifier == qbf.ForAll {
			probe.LastUniversalBlock, innermost = block.Len(), block.End
		}
	}
	probe.InnermostInputs = f.NumVars() - int(innermost)
	if f.NumLiterals() <= mostProbedLiterals && f.NumVars() > 0 {
		definitions := form.Gates(meter, true).Definitions
		probe.GateRatio = float64(len(definitions)) / float64(f.NumVars())
		for _, gate := range definitions {
			if gate.Output.Var() >= innermost {
				probe.InnermostInputs--
			}
		}
	}
	return probe
}

// Alike reports whether preprocessing made b from a without changing anything that an engine would notice.
func Alike(a, b *qbf.Formula) bool {
	return a.NumLiterals() == b.NumLiterals() && a.NumClauses() == b.NumClauses() && len(a.Prefix()) == len(b.Prefix())
}
