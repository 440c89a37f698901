package conquer

import (
	"testing"

	"github.com/qrace/qrace/internal/race/plan"
	"github.com/qrace/qrace/internal/race/pool"
	"github.com/qrace/qrace/internal/testkit/randqbf"
	"github.com/qrace/qrace/qbf"
)

func TestMemoryLimitsTheWorkers(t *testing.T) {
	f := randqbf.Relay(2, qbf.True).Formula()
	for races, want := range map[int64]int{1: 0, 3: 2, 1000: 12} {
		limits := pool.Limits{Cores: 16, Memory: races * (racersInMemory*plan.CostOf(f).Bytes + 1)}
		if got := mostWorkers(f, limits); got != want {
			t.Errorf("with memory for %d races: got %d workers, want %d", races, got, want)
		}
	}
}
