package buckets

import "github.com/qrace/qrace/internal/option"

// Options returns the options that [Solve] reads, with the defaults that an engine prefers.
func Options(defaults option.Settings) option.Table {
	table := option.Table{
		option.Choice("order", []string{"mcs", "min-fill", "min-degree"}, "the elimination order within each block"),
		option.Choice("pick", []string{"order", "shrinking", "resolvents", "size"},
			"the next variable: by the order alone, or first any that adds no clauses, or that with the fewest resolvents, or the smallest bucket"),
		option.Choice("layout", []string{"matrix", "order", "input", "force"},
			"the diagrams' variable order: a search of the matrix that ignores the prefix, the elimination order reversed, the input's numbers, or the first with its clauses drawn together"),
		option.Bool("flip", false, "turn the diagrams' variable order upside down"),
		option.Int("attempts", 1, 1, 64, "how many variables are tried in turn before a dearer elimination is allowed"),
		option.Bool("single", false, "hold the whole matrix in one diagram"),
		option.Bool("units", true, "propagate unit literals"),
		option.Bool("pure", true, "assign pure literals"),
		option.Bool("context", true, "simplify each new diagram by the others over its variables"),
	}
	for i := range table {
		if value, ok := defaults[table[i].Name]; ok {
			table[i].Default = value
		}
	}
	return table
}

type rules struct {
	single, units, pure, context bool
	attempts                     int
	cost                         func(*variable) float64
}

func readRules(options option.Values) rules {
	r := rules{single: options.Bool("single"), units: options.Bool("units"), pure: options.Bool("pure"), context: options.Bool("context")}
	r.attempts = options.Int("attempts")
	switch options.Choice("pick") {
	case "order":
		r.cost = func(*variable) float64 { return 0 }
	case "shrinking":
		r.cost = func(v *variable) float64 { return min(addedClauses(v), 1) }
	case "resolvents":
		r.cost = addedClauses
	default:
		r.cost = func(v *variable) float64 { return float64(v.bulk) }
	}
	return r
}

// addedClauses is the most by which resolving on a variable can raise the number of clauses.
func addedClauses(v *variable) float64 {
	positive, negative := float64(v.weights[0]), float64(v.weights[1])
	return positive*negative - positive - negative
}
