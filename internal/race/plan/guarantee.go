package plan

import "github.com/qrace/qrace/internal/solver/propositional"

// contestedPart is what a generalist keeps on a strange formula, whatever speaks for a specialist.
const contestedPart = 0.1

// Guarantee is the part of a race's time that a generalist gets, whatever the models think of it.
type Guarantee struct {
	// Least always holds. Full, which is at least twice as much, holds while nothing speaks for another racer.
	Least, Full float64
}

// GuaranteeOf is zero but for five racers. Two of them decide the last form, and until that is made, the preprocessor
// stands for them. On a form without universals the SAT core stands for all.
func GuaranteeOf(r Racer, isPropositional bool) Guarantee {
	largest := Guarantee{0.1, 0.34}
	switch {
	case r.Engine == Preprocessor, r.Engine == propositional.Name && (r.Form == AsRead || r.Form == Heavy):
		return largest
	case len(r.Settings) > 0, isPropositional:
	case r.Engine == "expansion" && r.Form == AsRead:
		return largest
	case r.Engine == "expansion" && r.Form == Heavy:
		return Guarantee{0.05, 0.17}
	case r.Engine == "abstraction" && r.Form == Heavy:
		return Guarantee{0.05, contestedPart}
	case (r.Engine == "qcdcl" || r.Engine == "circuit") && r.Form == AsRead:
		return Guarantee{0.025, contestedPart}
	}
	return Guarantee{}
}

func (g Guarantee) atLeast(other Guarantee) Guarantee {
	return Guarantee{max(g.Least, other.Least), max(g.Full, other.Full)}
}
