package unfold

import (
	"math/rand/v2"

	"github.com/qrace/qrace/engines"
	"github.com/qrace/qrace/internal/base/option"
	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/internal/structure/andgraph"
	"github.com/qrace/qrace/internal/structure/strategy"
	"github.com/qrace/qrace/qbf"
)

// Engine returns the search engine with hierarchical unit propagation.
func Engine() engines.Engine {
	return engines.Engine{
		Name:    "unfold",
		Summary: "Davis-Putnam search that propagates units through values of the universals",
		Options: option.Table{
			option.Choice("propagation", []string{"polynomial", "unrestricted", "plain"},
				"try values of the universals until each clause has been a unit once, try all that may give a unit, or try none"),
			option.Choice("failed", []string{"outermost", "all", "none"},
				"look for failed literals in the block to branch on, among the later existentials too, or nowhere"),
			option.Bool("components", true, "solve parts that share no variable apart"),
			option.Bool("pure", true, "assign pure literals"),
			option.Bool("gates", true, "drop the definitions of gates that no open clause reads"),
			option.Bool("backjump", true, "skip the other value of an existential that had no part in a refutation"),
			option.Bool("history", true, "first try the moves that have won elsewhere in the tree"),
			option.Int("memo", 1<<22, 0, 1<<28, "the most solved subformulas to remember, at 16 bytes each"),
			option.Int("patience", 1000, 0, 1<<16,
				"the most nodes of a block that skip a technique while it does not pay; with 0, all run at every node"),
		},
		Counters: counterTable().List(),
		Solve:    solve,
	}
}

func solve(task engines.Task) engines.Answer {
	s := newSearch(task)
	task.Meter.Show(func() work.Progress {
		return work.Progress{Done: s.place.Closed, Steps: float64(s.nodes), Size: float64(s.deepest), Lean: float64(s.memoHits) / float64(s.memoHits+s.nodes+1)}
	})
	counterTable().Show(task.Meter, s)
	var plays *strategy.Strategy
	if task.Prove != qbf.Unknown {
		plays = s.openPlaybook(task)
	}
	start := s.playbook.begin()
	verdict := qbf.VerdictOf(s.inspectAll() && s.decide(s.allVariables(), 0))
	s.playbook.end(start, verdict == qbf.True)
	answer := task.Decided(verdict, func(v qbf.Var) bool { return s.latest[v].Positive() })
	return task.Proved(answer, func() *strategy.Strategy {
		s.playbook.Play(plays, s.playbook.latest)
		return plays
	})
}

// openPlaybook returns the strategy that the playbook is to fill. A gate may be dropped, so it is played as it is defined.
func (s *search) openPlaybook(task engines.Task) *strategy.Strategy {
	c := andgraph.FromRecovered(task.Formula, task.Meter, task.Views.Gates(task.Meter, false))
	plays := strategy.On(c, task.Winner())
	s.playbook = &playbook{meter: task.Meter, winner: plays.Winner, positions: map[fingerprint]strategy.Position{}}
	s.playbook.isPlayed = func(v qbf.Var) bool { return plays.Owns(v) && c.Edge(v) == strategy.Input(v.Pos()) }
	// After a jump, the answers to the skipped decision's inferences would spoil the refutation.
	s.backjumping = s.backjumping && plays.Winner == qbf.Exists
	return plays
}

func newSearch(task engines.Task) *search {
	f, meter, o := task.Formula, task.Meter, task.Options
	s := &search{
		matrix:      newMatrix(f, task.Views.Occurrences(meter), meter, rand.New(rand.NewPCG(task.Seed, 0)), o.Bool("pure")),
		propagation: o.Choice("propagation"), probing: o.Choice("failed"),
		splitting: o.Bool("components"), history: o.Bool("history"), backjumping: o.Bool("backjump"), witness: task.Witness,
		memo:       memo{meter: meter, limit: o.Int("memo")},
		paces:      work.Make[pace](meter, len(f.Prefix())),
		patience:   o.Int("patience"),
		records:    work.Make[record](meter, f.NumVars()),
		effects:    work.Make[int](meter, 2*f.NumVars()),
		varSeen:    work.Make[stamp](meter, f.NumVars()),
		clauseSeen: work.Make[stamp](meter, f.NumClauses()),
		found:      work.Make[qbf.Lit](meter, f.NumVars()),
		// A part is at most half of what it was split from, so nested parts fit in twice the whole.
		partVars: work.Make[qbf.Var](meter, 2*f.NumVars())[:0],
	}
	if o.Bool("gates") {
		s.adoptGates(task.Views.Gates(meter, false))
	}
	return s
}
