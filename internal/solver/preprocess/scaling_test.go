package preprocess

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/internal/testkit/randqbf"
	"github.com/qrace/qrace/qbf"
)

// gauge is a work.Host that follows the declared memory.
type gauge struct{ held, peak int64 }

func (*gauge) Checkpoint() error { return nil }

func (g *gauge) Reserve(bytes int64) error {
	g.held += bytes
	g.peak = max(g.peak, g.held)
	return nil
}

func (g *gauge) Release(bytes int64) { g.held -= bytes }

// circuit returns and, xor and ite gates over outer existentials, universals and earlier gates, with
// a constraint for every second gate. Each constraint has free innermost variables to satisfy it.
func circuit(rng *rand.Rand, gates int) *qbf.Formula {
	var d randqbf.Draft
	d.Bind(qbf.Exists, gates/10)
	d.Bind(qbf.ForAll, gates/10)
	inputs := int32(len(d.Quantifiers))
	outputs, free := d.Bind(qbf.Exists, gates), d.Bind(qbf.Exists, gates/8)
	for i, out := range outputs {
		recent := func() int32 { return signed(rng, out-1-rng.Int32N(min(out-1, 50))) }
		a, b, c := recent(), signed(rng, 1+rng.Int32N(inputs)), recent()
		switch rng.IntN(3) {
		case 0:
			d.Clauses = append(d.Clauses, []int32{-out, a}, []int32{-out, b}, []int32{out, -a, -b})
		case 1:
			c = -a
			fallthrough
		default:
			d.Clauses = append(d.Clauses, []int32{-out, -b, a}, []int32{out, -b, -a}, []int32{-out, b, c}, []int32{out, b, -c})
		}
		if i%2 == 0 {
			pick := func() int32 { return signed(rng, free[(i/8+rng.IntN(20))%len(free)]) }
			d.Add(signed(rng, out), pick(), pick(), pick())
		}
	}
	return d.Formula()
}

// BenchmarkScaling runs one family at two sizes, ten times apart.
func BenchmarkScaling(b *testing.B) {
	for _, gates := range []int{100_000, 1_000_000} {
		f := circuit(randqbf.Source(1), gates)
		for _, name := range []string{settingLight, settingHeavy} {
			b.Run(fmt.Sprintf("%s/clauses=%d", name, f.NumClauses()), func(b *testing.B) {
				for b.Loop() {
					host := new(gauge)
					result := Run(Task{Formula: f, Options: setting(b, name), Witness: true, Meter: work.NewMeter(host)})
					b.ReportMetric(float64(host.peak)/(1<<20), "peak-MiB")
					b.ReportMetric(float64(result.Counters["ticks"])/1e6, "Mticks")
					b.ReportMetric(float64(result.Formula.NumClauses()), "clauses-left")
				}
			})
		}
	}
}
