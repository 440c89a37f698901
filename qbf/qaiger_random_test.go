package qbf_test

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/qrace/qrace/internal/base/build"
	"github.com/qrace/qrace/internal/testkit/oracle"
	"github.com/qrace/qrace/internal/testkit/randqbf"
	"github.com/qrace/qrace/qbf"
)

// randomQAIGER returns one circuit for the oracle, in ascii with its gates shuffled, and in binary.
func randomQAIGER(rng *rand.Rand) (c oracle.Circuit, ascii, packed []byte) {
	c.Vars = 1 + rng.IntN(7)
	gates := 1 + rng.IntN(14)
	below := func(node int) int { return 2*(node-1-rng.IntN(min(node-1, 2+rng.IntN(8)))) + rng.IntN(2) }
	signed := func(l int) int { return l / 2 * (1 - 2*(l%2)) }
	output := 2*(c.Vars+gates) + rng.IntN(2)
	c.Output = signed(output)
	header := fmt.Sprintf(" %d %d 0 1 %d\n", c.Vars+gates, c.Vars, gates)
	ascii, packed = []byte("aag"+header), fmt.Appendf(nil, "aig%s%d\n", header, output)
	var symbols, lines []string
	levels := make([]int, c.Vars+1)
	for v := 1; v <= c.Vars; v++ {
		levels[v], ascii = rng.IntN(6), fmt.Appendln(ascii, 2*v)
		symbols = append(symbols, fmt.Sprintf("i%d %d x%d\n", v-1, levels[v], v))
		c.Prefix = append(c.Prefix, oracle.Binding{Quantifier: qbf.Quantifier(levels[v] % 2), Var: v})
	}
	slices.SortFunc(c.Prefix, func(a, b oracle.Binding) int { return cmp.Compare(levels[a.Var], levels[b.Var]) })
	for node := c.Vars + 1; node <= c.Vars+gates; node++ {
		a, b := below(node), below(node)
		c.Gates = append(c.Gates, oracle.Gate{Operator: oracle.And, Operands: []int{signed(a), signed(b)}})
		lines = append(lines, fmt.Sprintln(2*node, a, b))
		packed = binary.AppendUvarint(binary.AppendUvarint(packed, uint64(2*node-max(a, b))), uint64(max(a, b)-min(a, b)))
	}
	rng.Shuffle(len(lines), func(i, j int) { lines[i], lines[j] = lines[j], lines[i] })
	return c, append(fmt.Appendln(ascii, output), strings.Join(append(lines, symbols...), "")...), append(packed, strings.Join(symbols, "")...)
}

func TestQAIGERKeepsTheVerdict(t *testing.T) {
	rounds, wereTrue := build.Rounds(2000, 100_000), 0
	for seed := range rounds {
		circuit, ascii, packed := randomQAIGER(randqbf.Source(seed))
		want := circuit.Decide()
		if want == qbf.True {
			wereTrue++
		}
		for _, text := range [][]byte{ascii, packed} {
			if f, err := qbf.Read(strings.NewReader(string(text)), qbf.ReadOptions{Strict: true}); err != nil || oracle.Decide(f) != want {
				t.Fatalf("seed %d: want %v (%v) for\n%s", seed, want, err, ascii)
			}
		}
	}
	if wereTrue < rounds/4 || wereTrue > 3*rounds/4 {
		t.Errorf("%d of %d were true", wereTrue, rounds)
	}
}
