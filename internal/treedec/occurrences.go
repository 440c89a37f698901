package treedec

import (
	"github.com/qrace/qrace/internal/work"
	"github.com/qrace/qrace/qbf"
)

// occurrences lists the clauses of each variable.
type occurrences struct {
	starts, clauses []uint32
}

func newOccurrences(meter *work.Meter, f *qbf.Formula) occurrences {
	starts := work.Make[uint32](meter, f.NumVars()+1)
	for clause := range f.Clauses() {
		meter.Tick(1)
		for _, l := range clause {
			meter.Tick(1)
			starts[l.Var()]++
		}
	}
	accumulate(meter, starts)
	clauses := work.Make[uint32](meter, f.NumLiterals())
	for c := f.NumClauses() - 1; c >= 0; c-- {
		meter.Tick(1)
		for _, l := range f.Clause(c) {
			meter.Tick(1)
			starts[l.Var()]--
			clauses[starts[l.Var()]] = uint32(c)
		}
	}
	return occurrences{starts: starts, clauses: clauses}
}

func (o occurrences) of(v qbf.Var) []uint32 { return o.clauses[o.starts[v]:o.starts[v+1]] }

func (o occurrences) free(meter *work.Meter) {
	work.Free(meter, o.starts)
	work.Free(meter, o.clauses)
}
