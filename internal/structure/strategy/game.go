package strategy

import (
	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/internal/structure/andgraph"
	"github.com/qrace/qrace/qbf"
)

// Position is a subformula that the winner wins. The zero value is one that needs nothing more.
type Position uint32

// Exit leads to a position, if the loser plays a literal or always.
type Exit struct {
	To     Position
	If     qbf.Lit
	Always bool
}

// Game is what a search has seen of the winner's play: positions, in each of which the winner makes some moves
// before play goes on. Independent parts are played side by side. The zero value is empty.
//
// An exit may test only a variable that nothing in its position is quantified before.
type Game struct {
	// Rules are those of the next position. An earlier one overrules a later, and all overrule the positions after it.
	Rules Log
	exits []Exit
	ends  []ends // by position, from 1
}

type ends struct{ rules, exits int }

// Move adds a move to the next position. No rule after it, there or later in the play, may have its variable.
func (g *Game) Move(meter *work.Meter, l qbf.Lit) {
	// A variable is false unless something makes it true.
	if l.Positive() {
		g.Rules.Add(meter, l)
	}
}

// Add ends a position.
func (g *Game) Add(meter *work.Meter, exits ...Exit) Position {
	last := g.endsOf(Position(len(g.ends)))
	if len(exits) == 2 && !exits[0].Always && exits[0].To == exits[1].To {
		exits = []Exit{{To: exits[0].To, Always: true}}
	}
	switch {
	case g.Rules.Len() > last.rules:
	case len(exits) == 0:
		return 0
	case len(exits) == 1 && exits[0].Always:
		return exits[0].To
	}
	g.exits = work.Append(meter, g.exits, exits...)
	g.ends = work.Append(meter, g.ends, ends{g.Rules.Len(), len(g.exits)})
	return Position(len(g.ends))
}

func (g *Game) endsOf(p Position) ends {
	if p == 0 {
		return ends{}
	}
	return g.ends[p-1]
}

// Play gives the winner's variables, which must be false so far, their functions from a position on.
func (g *Game) Play(s *Strategy, start Position) {
	meter := s.Graph.Meter()
	reached := work.Make[Edge](meter, int(start)+1)
	defer work.Free(meter, reached)
	for p := range reached {
		reached[p] = andgraph.False
	}
	reached[start] = andgraph.True
	for p := start; p > 0; p-- {
		for _, exit := range g.exits[g.endsOf(p-1).exits:g.endsOf(p).exits] {
			taken := reached[p]
			if !exit.Always {
				taken = s.And(taken, Input(exit.If))
			}
			if exit.To != 0 {
				reached[exit.To] = s.Or(reached[exit.To], taken)
			}
		}
	}
	for p := Position(1); p <= start; p++ {
		for i := g.endsOf(p).rules - 1; i >= g.endsOf(p-1).rules && reached[p] != andgraph.False; i-- {
			moves, guards := g.Rules.rule(i)
			s.force(moves, s.And(reached[p], s.Fails(guards)))
		}
	}
}
