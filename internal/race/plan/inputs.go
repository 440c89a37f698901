package plan

import "math"

// Input is one number that the model reads, on a scale where equal steps mean about as much.
type Input struct {
	Name  string
	Value float64
}

// Inputs returns the model's view of a probe, always in the same order.
func (p Probe) Inputs() []Input {
	count := func(n int) float64 { return math.Log1p(float64(n)) }
	return []Input{
		{"variables", count(p.Variables)},
		{"clause_density", math.Log1p(p.ClauseDensity)},
		{"mean_clause_length", math.Log1p(p.MeanClauseLength)},
		{"universals", count(p.Universals)},
		{"universal_ratio", math.Sqrt(p.UniversalRatio)},
		{"alternations", count(p.Alternations)},
		{"outermost_universal", flag(p.OutermostUniversal)},
		{"outermost_block", count(p.OutermostBlock)},
		{"largest_universal_block", count(p.LargestUniversalBlock)},
		{"binary_ratio", p.BinaryRatio},
		{"ternary_ratio", p.TernaryRatio},
		{"horn_ratio", p.HornRatio},
		{"universal_clause_ratio", math.Sqrt(p.UniversalClauseRatio)},
		{"treewidth", count(p.Treewidth)},
		{"inside_out_width", count(p.InsideOutWidth)},
		{"gate_ratio", p.GateRatio},
		{"innermost_inputs", count(p.InnermostInputs)},
		{"last_universal_block", count(p.LastUniversalBlock)},
		{"growth", math.Log(p.Growth)},
	}
}

func flag(on bool) float64 {
	if on {
		return 1
	}
	return 0
}
