package unfold

import "github.com/qrace/qrace/qbf"

// window is the most variables that a node weighs or probes, so that a huge block costs it little.
const window = 2000

// record is what the search has seen of a variable's moves.
type record struct {
	phase truth // the value with which its player last won
	wins  int64 // how often it ended a winning turn of its player
}

// outermost returns the front of a trimmed scope that lies in one block.
func (s *search) outermost(vars scope) scope {
	end, n := s.formula.Prefix()[s.formula.Depth(vars[0])].End, 0
	for n < min(len(vars), window) && vars[n] < end {
		n++
	}
	s.meter.Tick(1 + n/2)
	return vars[:n]
}

// choose returns the literal to try first. After probing it takes the variable whose values both
// tighten the clauses most. Otherwise it takes the one with most wins, and then with most occurrences.
func (s *search) choose(vars scope, probed bool) qbf.Lit {
	var best qbf.Lit
	bestWins, bestScore := int64(-2), int64(0)
	for _, v := range s.outermost(vars) {
		if s.assigned(v) {
			continue
		}
		wins, ifTrue, ifFalse := s.records[v].wins, int64(s.occurrences[v.Neg()]), int64(s.occurrences[v.Pos()])
		if probed {
			wins, ifTrue, ifFalse = 0, int64(s.effects[v.Pos()]), int64(s.effects[v.Neg()])
		}
		if s.defining[v] > 0 {
			wins = -1 // a gate follows from its inputs, so it comes last
		}
		if score := (ifTrue + 1) * (ifFalse + 1); wins > bestWins || wins == bestWins && score > bestScore {
			// Tight clauses suit the universal player.
			best, bestWins, bestScore = v.Lit(ifTrue > ifFalse == s.universal[v]), wins, score
		}
	}
	if phase := s.records[best.Var()].phase; phase != unassigned {
		return best.Var().Lit(phase == isTrue)
	}
	return best
}

// noteWin records a winning move, before what followed from it is taken back.
func (s *search) noteWin(vars scope, move qbf.Lit) {
	r := &s.records[move.Var()]
	r.phase = s.values[move.Var().Pos()]
	if len(s.trim(s.outermost(vars))) == 0 {
		r.wins++
	}
}
