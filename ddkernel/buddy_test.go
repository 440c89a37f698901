package ddkernel

import (
	"fmt"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"testing"
)

// BenchmarkAgainstBuDDy runs two jobs here and on BuDDy, and reports our time over BuDDy's:
//
//	go test -run '^$' -bench BuDDy ./ddkernel
//
// BuDDy starts with tables sized for the job, and ours grow from nothing.
func BenchmarkAgainstBuDDy(b *testing.B) {
	buddy := filepath.Join(b.TempDir(), "buddy")
	if output, err := exec.Command("cc", "-O2", "-o", buddy, "testdata/buddy.c", "-lbdd").CombinedOutput(); err != nil {
		b.Skipf("this needs a C compiler and BuDDy (Debian's libbdd-dev): %v\n%s", err, output)
	}
	for _, job := range []struct {
		name               string
		run                func(int) float64
		size, nodes, cache int
	}{
		{"queens", queens, 11, 8_000_000, 500_000},
		{"products", products, 10, 8_000_000, 500_000},
	} {
		b.Run(fmt.Sprint(job.name, job.size), func(b *testing.B) {
			output, err := exec.Command(buddy, job.name, strconv.Itoa(job.size), strconv.Itoa(job.nodes), strconv.Itoa(job.cache)).Output()
			if err != nil {
				b.Fatal(err)
			}
			var want, seconds float64
			if _, err := fmt.Sscan(string(output), &want, &seconds); err != nil {
				b.Fatal(err)
			}
			for b.Loop() {
				if got := job.run(job.size); got != want {
					b.Fatalf("counted %v, and BuDDy %v", got, want)
				}
			}
			b.ReportMetric(seconds, "BuDDy-s")
			b.ReportMetric(b.Elapsed().Seconds()/float64(b.N)/seconds, "x-BuDDy")
		})
	}
}

func TestBenchmarkJobsCountRight(t *testing.T) {
	if got := queens(8); got != 92 {
		t.Errorf("8 queens have %v solutions, want 92", got)
	}
	const n = 6
	distinct := map[int]bool{}
	for pair := range 1 << (2 * n) {
		distinct[(pair>>n)*(pair%(1<<n))] = true
	}
	if got := products(n) / (1 << (2 * n)); got != float64(len(distinct)) {
		t.Errorf("got %v products, want %d", got, len(distinct))
	}
}

func (m *BDD) variable(v int) Func { return must(m.Cube(Var(v).Lit(true))) }

func (m *BDD) xor(f, g Func) Func { return must(m.Ite(f, g.Not(), g)) }

func (m *BDD) tidy(roots ...Func) {
	if m.Crowded() {
		must(0, m.Collect(roots...))
	}
}

// queens counts the ways to place n queens, with a variable for each square, row by row.
func queens(n int) float64 {
	m, board := must(NewBDD(Config{Vars: n * n})), True
	for row := range n {
		some := False
		for column := range n {
			some = must(m.Or(some, m.variable(row*n+column)))
		}
		board = must(m.And(board, some))
	}
	for square := range n * n {
		safe := True
		for other := n*n - 1; other >= 0; other-- {
			down, across := other/n-square/n, other%n-square%n
			if other != square && (down == 0 || across == 0 || down == across || down == -across) {
				safe = must(m.And(safe, m.variable(other).Not()))
			}
		}
		board = must(m.And(board, must(m.Or(safe, m.variable(square).Not()))))
		m.tidy(board)
	}
	return must(m.Count(board))
}

// products computes the image of an n-bit multiplier by quantifying both factors out of its
// relation, which is held in two halves. The count includes the 2n free bits of the factors.
func products(n int) float64 {
	m, sum := must(NewBDD(Config{Vars: 4 * n})), make([]Func, 2*n)
	for i := range n {
		carry := False
		for j := range n {
			term := must(m.And(m.variable(i), m.variable(n+j)))
			half := m.xor(sum[i+j], term)
			sum[i+j], carry = m.xor(half, carry), must(m.Ite(half, carry, term))
		}
		sum[i+n] = carry
		m.tidy(sum...)
	}
	halves, factors := []Func{True, True}, make([]Var, 2*n)
	for k := range 2 * n {
		halves[k%2], factors[k] = must(m.And(halves[k%2], m.xor(sum[k], m.variable(2*n+k).Not()))), Var(k)
		m.tidy(slices.Concat(sum, halves)...)
	}
	return must(m.Count(must(m.AndExists(halves[0], halves[1], factors...))))
}
