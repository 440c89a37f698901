package main

import (
	"strings"
	"testing"
)

// cells is where the robot may be.
type cells uint32

func (c cells) after(move int) (next cells) {
	for cell := range maze {
		if c>>cell&1 == 1 {
			next |= 1 << step(cell, move)
		}
	}
	return next
}

func TestThePlanWorksAndIsShortest(t *testing.T) {
	var anywhere cells
	for cell := range maze {
		if maze[cell] != '#' {
			anywhere |= 1 << cell
		}
	}
	goal, shortest := cells(1)<<strings.Index(maze, "*"), 0
	for reached := map[cells]bool{anywhere: true}; !reached[goal]; shortest++ {
		next := map[cells]bool{}
		for c := range reached {
			for move := range moves {
				next[c.after(move)] = true
			}
		}
		reached = next
	}
	plan, err := shortestPlan(t.Context())
	for _, move := range plan {
		anywhere = anywhere.after(strings.IndexRune(moves, move))
	}
	if err != nil || len(plan) != shortest || anywhere != goal {
		t.Errorf("got %q (%v), want %d moves that end at the star", plan, err, shortest)
	}
}
