package sat

import "github.com/qrace/qrace/qbf"

const (
	fastWindow    = 33
	slowWindow    = 10_000
	restartMargin = 1.1
	focusedGap    = 2    // the fewest conflicts between restarts
	stableGap     = 1024 // conflicts for each unit of the Luby sequence
)

type restarts struct {
	fastGlue, slowGlue  float64 // moving averages
	samples             int64
	since               int64 // conflicts since the last restart
	lubyIndex, lubyTerm int64
}

// observe notes a learnt clause. The averages are plain means until their windows have filled.
func (r *restarts) observe(glue int) {
	r.samples++
	r.since++
	r.fastGlue += (float64(glue) - r.fastGlue) / float64(min(r.samples, fastWindow))
	r.slowGlue += (float64(glue) - r.slowGlue) / float64(min(r.samples, slowWindow))
}

// advanceLuby is Knuth's reluctant doubling.
func (r *restarts) advanceLuby() {
	if r.lubyIndex&-r.lubyIndex == r.lubyTerm {
		r.lubyIndex, r.lubyTerm = r.lubyIndex+1, 1
	} else {
		r.lubyTerm *= 2
	}
}

func (s *Solver) restartDue() bool {
	r := &s.restarts
	if s.query.stable {
		return r.since >= stableGap*r.lubyTerm
	}
	return r.since >= focusedGap && r.fastGlue > restartMargin*r.slowGlue
}

// restart keeps the assumptions, and the decisions that would be made again at once.
func (s *Solver) restart() {
	s.restarts.since = 0
	if s.query.stable {
		s.restarts.advanceLuby()
	}
	next, keep := s.nextVariable(), len(s.assumptions)
	for keep < s.level() && s.outranks(s.trail[s.levels[keep+1].start].Var(), next) {
		keep++
	}
	s.backtrack(keep)
}

func (s *Solver) outranks(v, w qbf.Var) bool {
	if s.query.stable {
		return s.heap.Prefers(v, w)
	}
	return s.queue.links[v].stamp > s.queue.links[w].stamp
}
