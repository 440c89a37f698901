package buckets

import "github.com/qrace/qrace/internal/base/option"

// Order names a heuristic for the elimination order within each block.
type Order string

// The orders.
const (
	MCS     Order = "mcs"
	MinFill Order = "min-fill"
)

// Pick says which ready variable goes next. The order breaks ties.
type Pick string

// The picks.
const (
	InOrder          Pick = "order"
	FewestResolvents Pick = "resolvents"
	SmallestBucket   Pick = "size"
)

// Layout names a variable order for the diagrams.
type Layout string

// The layouts.
const (
	// Matrix is a maximum cardinality search that ignores the prefix.
	Matrix Layout = "matrix"
	// Force is Matrix with the variables of each clause drawn together.
	Force Layout = "force"
	// Elimination has the first variable of the elimination order on top.
	Elimination Layout = "order"
	// Input follows the input's numbers, which often follow the circuit that it encodes.
	Input Layout = "input"
	// Prefix follows the prefix, but has the last universal block and what lies inside it on top.
	Prefix Layout = "prefix"
)

// Strategy is the choices that decide how large the diagrams get.
type Strategy struct {
	Order  Order
	Pick   Pick
	Layout Layout
}

// Options returns the options that [Solve] reads, with an engine's first strategy as the default.
func Options(first Strategy) option.Table {
	return option.Table{
		choice("order", "the elimination order within each block", first.Order, MCS, MinFill),
		choice("pick", "the next variable: by the order, with the fewest resolvents, or with the smallest bucket",
			first.Pick, InOrder, FewestResolvents, SmallestBucket),
		choice("layout", "the diagrams' variable order: by a search of the matrix, the same with clauses drawn together, the elimination order, the input's numbers, or the prefix with its last universals on top",
			first.Layout, Matrix, Force, Elimination, Input, Prefix),
		option.Int("restart", 150, 0, 1<<20,
			"work, in half-milliseconds or so, after which other values of order, pick and layout take their first turns; 0 for never"),
		option.Bool("single", false, "hold the whole matrix in one diagram"),
		option.Bool("units", true, "propagate unit literals"),
		option.Bool("pure", true, "assign pure literals"),
		option.Bool("context", true, "simplify each new diagram by the others over its variables"),
	}
}

func choice[Word ~string](name, help string, byDefault Word, all ...Word) option.Option {
	words := []string{string(byDefault)}
	for _, word := range all {
		if word != byDefault {
			words = append(words, string(word))
		}
	}
	return option.Choice(name, words, help)
}

func readStrategy(o option.Values) Strategy {
	return Strategy{Order(o.Choice("order")), Pick(o.Choice("pick")), Layout(o.Choice("layout"))}
}

type rules struct {
	pick                         Pick
	single, units, pure, context bool
}

func readRules(o option.Values, pick Pick) rules {
	return rules{
		pick:   pick,
		single: o.Bool("single"), units: o.Bool("units"), pure: o.Bool("pure"), context: o.Bool("context"),
	}
}
