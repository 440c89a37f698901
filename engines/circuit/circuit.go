package circuit

import (
	"github.com/qrace/qrace/engines"
	"github.com/qrace/qrace/internal/base/option"
	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/internal/structure/andgraph"
	"github.com/qrace/qrace/internal/structure/strategy"
	"github.com/qrace/qrace/qbf"
)

type (
	node = andgraph.Node
	edge = andgraph.Edge
)

// Engine returns the engine.
func Engine() engines.Engine {
	return engines.Engine{
		Name:    "circuit",
		Summary: "abstraction on the circuit, alike for both players",
		Options: option.Table{
			option.Choice("gates", []string{"all", "full", "none"}, "definitions to recover from clauses: one-sided ones too, only full ones, or none"),
			option.Choice("lookahead", []string{"last", "both", "outer", "none"}, "who starts with the whole matrix, as if all later moves were its own: the last player or both; or each with only what it settles, or nothing"),
			option.Int("height", 1000, 0, 1000, "highest disjunction that is learnt whole; of a higher one, only a true operand is"),
			option.Bool("shrink", false, "solve once more under each core, in reverse order"),
		},
		Solve: solve,
	}
}

type solver struct {
	*matrix
	projector
	size   int // of the matrix, in nodes and operands
	seed   uint64
	levels []*level // each made when play first reaches it

	lookahead string
	height    uint32
	shrink    bool

	pending []wire
	keys    []uint64
	clause  []qbf.Lit
	core    []qbf.Lit
	cause   []wire
	lesson  []edge

	playbook *playbook // if a strategy is wanted

	moves, refinements int64
	lessons            work.Lessons
}

func solve(task engines.Task) engines.Answer {
	loaded := task.Views.Circuit(task.Meter, andgraph.Recovery(task.Options.Choice("gates")))
	m := newMatrix(task.Formula, loaded, task.Meter)
	m.compactPrefix()
	s := &solver{
		matrix: m, size: m.countWires(), seed: task.Seed,
		levels:    work.Make[*level](task.Meter, int(m.last)+3),
		lookahead: task.Options.Choice("lookahead"),
		height:    uint32(task.Options.Int("height")),
		shrink:    task.Options.Bool("shrink"),
	}
	if task.Prove != qbf.Unknown {
		s.playbook = &playbook{winner: task.Winner()}
	}
	task.Meter.Show(s.lessons.Progress)
	answer := task.Decided(s.play().Goal(), loaded.Complete(func(v qbf.Var) bool { return m.values[andgraph.Input(v)] }))
	answer.Counters = map[string]int64{"moves": s.moves, "refinements": s.refinements, "levels": int64(m.last)}
	return task.Proved(answer, func() *strategy.Strategy { return s.playbook.strategy(loaded, m.depths) })
}

// play returns the winner. If that is the first player, its last move is a winning one.
func (s *solver) play() qbf.Quantifier {
	for l := s.enter(1); ; {
		if s.move(l) {
			l = s.enter(l.depth + 1)
			continue
		}
		cause, since := s.explain(l)
		if since == 0 {
			s.noteLastWin(l)
			return l.side.Opponent()
		}
		l = s.refine(s.levels[since], l, cause)
	}
}
