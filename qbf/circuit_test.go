package qbf_test

import (
	"bytes"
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

// meaning is a wire with its truth under values, one bit for each variable.
type meaning struct {
	wire  qbf.Wire
	holds func(values uint) bool
}

// randomWire draws variables and gates in any order. Variables on levels have the low bits, and locals the high ones.
func randomWire(rng *rand.Rand, c *qbf.Circuit, levels *[]qbf.Level, scope []meaning, height int) meaning {
	operand := func() meaning { return randomWire(rng, c, levels, scope, height-1) }
	bit := func(wire qbf.Wire, at int) meaning { return meaning{wire, func(v uint) bool { return v>>at&1 == 1 }} }
	switch draw := rng.IntN(7); {
	case height == 0 && len(*levels) < 5 && draw < 3:
		// Plain numbers as names must not clash with those of the gates.
		*levels = append(*levels, qbf.Level(rng.IntN(6)))
		return bit(c.Variable((*levels)[len(*levels)-1], fmt.Sprint(len(*levels))), len(*levels)-1)
	case height == 0:
		return scope[rng.IntN(len(scope))]
	case draw == 0:
		a := operand()
		return meaning{a.wire.Not(), func(v uint) bool { return !a.holds(v) }}
	case draw == 1:
		a, b := operand(), operand()
		return meaning{c.And(a.wire, b.wire), func(v uint) bool { return a.holds(v) && b.holds(v) }}
	case draw == 2:
		a, b := operand(), operand()
		return meaning{c.Or(a.wire, b.wire), func(v uint) bool { return a.holds(v) || b.holds(v) }}
	case draw == 3:
		a, b := operand(), operand()
		return meaning{c.Xor(a.wire, b.wire), func(v uint) bool { return a.holds(v) != b.holds(v) }}
	case draw == 4:
		a, b, d := operand(), operand(), operand()
		return meaning{c.Ite(a.wire, b.wire, d.wire), func(v uint) bool { return a.holds(v) && b.holds(v) || !a.holds(v) && d.holds(v) }}
	default:
		local, mask := bit(c.Local(fmt.Sprint("é", rng.Uint64())), 8+height), uint(1)<<(8+height)
		body := randomWire(rng, c, levels, append(slices.Clone(scope), local), height-1)
		if draw == 5 {
			return meaning{c.Exists([]qbf.Wire{local.wire}, body.wire), func(v uint) bool { return body.holds(v&^mask) || body.holds(v|mask) }}
		}
		return meaning{c.ForAll([]qbf.Wire{local.wire}, body.wire), func(v uint) bool { return body.holds(v&^mask) && body.holds(v|mask) }}
	}
}

func TestACircuitMeansWhatWasBuilt(t *testing.T) {
	truths, rounds := 0, build.Rounds(500, 50_000)
	for seed := range rounds {
		var c qbf.Circuit
		rng, levels := randqbf.Source(seed), []qbf.Level{qbf.Level(seed % 3)}
		first := meaning{c.Variable(levels[0], "output"), func(v uint) bool { return v&1 == 1 }}
		output := randomWire(rng, &c, &levels, []meaning{first, first, {c.And(), func(uint) bool { return true }}}, 3)
		order := rng.Perm(len(levels))
		slices.SortFunc(order, func(a, b int) int { return int(levels[a]) - int(levels[b]) })
		var play func(order []int, values uint) bool
		play = func(order []int, values uint) bool {
			if len(order) == 0 {
				return output.holds(values)
			} else if won := play(order[1:], values); won == (levels[order[0]].Quantifier() == qbf.Exists) {
				return won
			}
			return play(order[1:], values|1<<order[0])
		}
		var text bytes.Buffer
		f, err := c.Formula(output.wire)
		if err != nil || c.WriteQCIR(&text, output.wire) != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		if want := play(order, 0); oracle.Decide(f) != qbf.VerdictOf(want) {
			t.Fatalf("seed %d: want %v\n%s", seed, want, &text)
		} else if want {
			truths++
		}
		if read, err := qbf.Read(&text, qbf.ReadOptions{Strict: true}); err != nil || read.NumLiterals() != f.NumLiterals() {
			t.Fatalf("seed %d: the QCIR is another formula (%v)", seed, err)
		}
	}
	if 4*truths < rounds || 4*truths > 3*rounds {
		t.Errorf("%d of %d are true", truths, rounds)
	}
}

func TestMistakesInACircuit(t *testing.T) {
	for want, mistake := range map[string]func(*qbf.Circuit) qbf.Wire{
		`"a b" cannot be the name`:    func(c *qbf.Circuit) qbf.Wire { return c.Variable(0, "a b") },
		`"x)\n" cannot be the name`:   func(c *qbf.Circuit) qbf.Wire { return c.Variable(0, "x)\n") },
		`"-x" cannot be the name`:     func(c *qbf.Circuit) qbf.Wire { return c.Local("-x") },
		`"" cannot be the name`:       func(c *qbf.Circuit) qbf.Wire { return c.Local("") },
		`two variables are named "x"`: func(c *qbf.Circuit) qbf.Wire { return c.And(c.Variable(0, "x"), c.Local("x")) },
		"not from this circuit":       func(c *qbf.Circuit) qbf.Wire { return c.And(new(qbf.Circuit).Or()) },
		"a wire is not from":          func(*qbf.Circuit) qbf.Wire { return qbf.Wire{} },
		"only what Local":             func(c *qbf.Circuit) qbf.Wire { return c.Exists([]qbf.Wire{c.Variable(0, "x")}, c.And()) },
		`"x" is undefined`:            func(c *qbf.Circuit) qbf.Wire { return c.Local("x") },
	} {
		var c qbf.Circuit
		var text strings.Builder
		if err := c.WriteQCIR(&text, mistake(&c)); err == nil || !strings.Contains(err.Error(), want) || text.Len() > 0 {
			t.Errorf("got %v and %q, want %q", err, &text, want)
		}
	}
}

func TestABuilderQuantifiesAtAnyTime(t *testing.T) {
	var b qbf.Builder
	b.Quantify(qbf.ForAll, 5)
	b.Clause(5, 2, 9)
	b.Quantify(qbf.Exists, 7, 2)
	b.Clause(-7, -5)
	f, err := b.Formula()
	if err != nil {
		t.Fatal(err)
	}
	var text strings.Builder
	if want := "p cnf 9 2\ne 9 0\na 5 0\ne 7 2 0\n9 5 2 0\n-5 -7 0\n"; f.WriteQDIMACS(&text) != nil || text.String() != want {
		t.Errorf("got %q, want %q", &text, want)
	}
	b.Quantify(qbf.Exists, 1)
	b.Clause(1)
	b.Quantify(qbf.ForAll, 1)
	if _, err := b.Formula(); err == nil || !strings.Contains(err.Error(), "bound twice") {
		t.Errorf("got %v, want a variable that is bound twice", err)
	}
}
