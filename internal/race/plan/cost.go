package plan

import (
	"time"

	"github.com/qrace/qrace/qbf"
)

// Cost is about the least that a racer spends on a form before it gets anywhere.
type Cost struct {
	SetUp time.Duration
	Bytes int64
}

// CostOf goes by the engines that copy the clauses and index them.
func CostOf(f *qbf.Formula) Cost {
	const bytesPerWord, timePerWord = 32, 30 * time.Nanosecond
	words := int64(f.NumLiterals() + f.NumClauses() + 2*f.NumVars())
	return Cost{time.Duration(words) * timePerWord, words * bytesPerWord}
}

// CopyBytes returns the memory of one more copy of the clauses, or of an index to them.
func (c Cost) CopyBytes() int64 { return c.Bytes / 4 }
