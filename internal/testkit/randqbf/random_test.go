package randqbf

import (
	"testing"

	"github.com/qrace/qrace/internal/testkit/oracle"
	"github.com/qrace/qrace/qbf"
)

func TestSmallFormulasAreMixed(t *testing.T) {
	const rounds = 2000
	counts := map[string]int{}
	for seed := range rounds {
		f := Small(Source(seed)).Formula()
		counts[oracle.Decide(f).String()]++
		if len(f.Prefix()) >= 5 {
			counts["deep"]++
		}
		if f.Outermost().Quantifier == qbf.ForAll {
			counts["universal first"]++
		}
		if f.NumClauses() >= 20 {
			counts["many clauses"]++
		}
	}
	for _, kind := range []string{"true", "false", "deep", "universal first", "many clauses"} {
		if counts[kind] < rounds/4 {
			t.Errorf("only %d of %d formulas are %s", counts[kind], rounds, kind)
		}
	}
}
