package randqbf

import (
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/qrace/qrace/qbf"
)

// Board is a game in which the players take free cells in turn. The first makes the last move too, and wins if it
// then owns all of one line. Its encodings are too large for the oracle, so it has a judge of its own.
type Board struct {
	Cells int
	Moves int      // of the first player
	Lines []uint32 // sets of cells
}

// RandomBoard has lines of two to four cells that lie near each other.
func RandomBoard(rng *rand.Rand, cells, moves int) Board {
	b := Board{Cells: cells, Moves: moves}
	for range cells + rng.IntN(cells) {
		start, line := rng.IntN(cells), uint32(0)
		for _, offset := range rng.Perm(5)[:[...]int{2, 3, 3, 3, 3, 4}[rng.IntN(6)]] {
			line |= 1 << ((start + offset) % cells)
		}
		b.Lines = append(b.Lines, line)
	}
	return b
}

// Verdict plays the game out.
func (b Board) Verdict() qbf.Verdict {
	known := map[[2]uint32]bool{}
	var wins func(mine, theirs uint32) bool
	wins = func(mine, theirs uint32) bool {
		if slices.ContainsFunc(b.Lines, func(line uint32) bool { return line&^mine == 0 }) {
			return true
		}
		won, isKnown := known[[2]uint32{mine, theirs}]
		if isKnown || bits.OnesCount32(mine) == b.Moves {
			return won
		}
		myTurn := bits.OnesCount32(mine) == bits.OnesCount32(theirs)
		won = !myTurn
		for cell := uint32(1); cell < 1<<b.Cells && won != myTurn; cell <<= 1 {
			switch {
			case cell&(mine|theirs) != 0:
			case myTurn:
				won = wins(mine|cell, theirs)
			default:
				won = wins(mine, theirs|cell)
			}
		}
		known[[2]uint32{mine, theirs}] = won
		return won
	}
	return qbf.VerdictOf(wins(0, 0))
}

// word binds the bits of a cell's number.
func (b Board) word(d *Draft, q qbf.Quantifier) []int32 { return d.Bind(q, bits.Len(uint(b.Cells-1))) }

// words binds all moves. One that names a taken cell, or none, passes.
func (b Board) words(d *Draft) (moves [][]int32) {
	for turn := range 2*b.Moves - 1 {
		moves = append(moves, b.word(d, qbf.Quantifier(turn%2)))
	}
	return moves
}

func (d *Draft) and(operands ...int32) int32 {
	gate := d.Bind(qbf.Exists, 1)[0]
	long := []int32{gate}
	for _, l := range operands {
		d.Add(-gate, l)
		long = append(long, -l)
	}
	d.Add(long...)
	return gate
}

func (d *Draft) or(operands ...int32) int32 {
	negated := make([]int32, len(operands))
	for i, l := range operands {
		negated[i] = -l
	}
	return -d.and(negated...)
}

func (d *Draft) names(word []int32, cell int) int32 {
	literals := make([]int32, len(word))
	for bit, v := range word {
		literals[bit] = v * int32(cell>>bit&1*2-1)
	}
	return d.and(literals...)
}

func (d *Draft) equal(a, b []int32) int32 {
	var same []int32
	for bit := range a {
		same = append(same, d.or(d.and(a[bit], b[bit]), d.and(-a[bit], -b[bit])))
	}
	return d.and(same...)
}

// owns follows one cell through the game.
func (d *Draft) owns(moves [][]int32, isNamed func(move []int32) int32) int32 {
	mine := isNamed(moves[0])
	theirs := d.or()
	for turn, move := range moves[1:] {
		if turn%2 == 0 {
			theirs = d.or(theirs, d.and(isNamed(move), -mine))
		} else {
			mine = d.or(mine, d.and(isNamed(move), -theirs))
		}
	}
	return mine
}

func (b Board) cellsOf(line uint32) (cells []int) {
	for cell := range b.Cells {
		if line>>cell&1 == 1 {
			cells = append(cells, cell)
		}
	}
	return cells
}

// Grounded has gates for each cell and turn, all in the innermost block.
func (b Board) Grounded() Draft {
	var d Draft
	moves := b.words(&d)
	var mine, goal []int32
	for cell := range b.Cells {
		mine = append(mine, d.owns(moves, func(move []int32) int32 { return d.names(move, cell) }))
	}
	for _, line := range b.Lines {
		var owned []int32
		for _, cell := range b.cellsOf(line) {
			owned = append(owned, mine[cell])
		}
		goal = append(goal, d.and(owned...))
	}
	d.Add(goal...)
	return d
}

// Lifted lets the first player claim a line, and the second pick one cell to check.
func (b Board) Lifted() Draft {
	var d Draft
	moves := b.words(&d)
	claim := d.Bind(qbf.Exists, bits.Len(uint(len(b.Lines))))
	checked := b.word(&d, qbf.ForAll)
	mine := d.owns(moves, func(move []int32) int32 { return d.equal(move, checked) })
	var claims []int32
	for i, line := range b.Lines {
		claims = append(claims, d.names(claim, i))
		for _, cell := range b.cellsOf(line) {
			d.Add(-claims[i], -d.names(checked, cell), mine)
		}
	}
	d.Add(claims...)
	return d
}

// Compared has no cells. The first player lists four of its moves that cover a line, and may not repeat an earlier move.
func (b Board) Compared() Draft {
	var d Draft
	moves := b.words(&d)
	listed := [][]int32{b.word(&d, qbf.Exists), b.word(&d, qbf.Exists), b.word(&d, qbf.Exists), b.word(&d, qbf.Exists)}
	for _, word := range listed {
		var played []int32
		for turn := 0; turn < len(moves); turn += 2 {
			played = append(played, d.equal(word, moves[turn]))
		}
		d.Add(played...)
	}
	for turn := 2; turn < len(moves); turn += 2 {
		for _, earlier := range moves[:turn] {
			d.Add(-d.equal(moves[turn], earlier))
		}
	}
	var goal []int32
	for _, line := range b.Lines {
		var covered []int32
		cells := b.cellsOf(line)
		for i, word := range listed {
			covered = append(covered, d.names(word, cells[i%len(cells)]))
		}
		goal = append(goal, d.and(covered...))
	}
	d.Add(goal...)
	return d
}
