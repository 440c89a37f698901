package portfolio

import (
	"slices"
	"time"

	"github.com/qrace/qrace/internal/race/plan"
	"github.com/qrace/qrace/internal/structure/series"
)

// A head start lasts for paceFactor times the recent races, and leastHeadStart more.
const (
	paceFactor     = 4
	leastHeadStart = 10 * time.Millisecond
)

// resident is an engine that stays from one race to the next.
type resident struct {
	*series.Resident
	name string
}

// standings is who has won a session's races lately.
//
// A resident is slow until it has loaded the formula and learnt a little, so it would never beat a racer that starts afresh.
// While those win, the residents therefore get trials, each twice as long as the last, for half of the time that has passed.
type standings struct {
	residents []*resident
	// lead runs alone for leadTime, and then favourite has most of the time. Either may be nil.
	lead      *resident
	leadTime  time.Duration
	favourite *plan.Entry
	pace      time.Duration // of the recent races

	trials            int
	credit, lastTrial time.Duration
}

func (s *standings) headStart() time.Duration { return paceFactor*s.pace + leastHeadStart }

// remember notes who won. A lead that has only declined the question keeps its place.
func (s *standings) remember(r *race, result Result) {
	s.pace = max(r.elapsed(), s.pace*3/4)
	if winner := r.winner.resident; winner != nil && r.winner.reply != nil {
		s.lead, s.leadTime, s.credit, s.lastTrial, s.trials = winner, s.headStart(), 0, 0, 0
		return
	}
	if favourite := favouriteOf(result); len(r.Engines) == 0 || slices.Contains(r.Engines, favourite.Engine) {
		s.favourite = &favourite
	}
	if r.inquiry.hasDeclined.Load() && s.trials == 0 {
		return
	}
	spent := r.elapsed()
	if s.lead != nil && !r.inquiry.hasDeclined.Load() {
		spent = max(spent-s.leadTime, 0)
	}
	if s.lead, s.credit = nil, s.credit+spent/2; s.credit >= 2*s.lastTrial && len(s.residents) > 0 {
		s.startTrial(result.Engine)
	}
}

// startTrial gives every other trial to the winning engine's resident, or else to the first, and the rest to the others in turn.
func (s *standings) startTrial(winner string) {
	at := max(slices.IndexFunc(s.residents, func(r *resident) bool { return r.name == winner }), 0)
	if others := len(s.residents) - 1; s.trials%2 == 1 && others > 0 {
		at += 1 + s.trials/2%others
	}
	s.lead, s.leadTime = s.residents[at%len(s.residents)], s.credit+leastHeadStart
	if s.trials == 0 { // one that is cut short while it loads has gained nothing
		s.leadTime = s.headStart()
	}
	s.credit, s.lastTrial, s.trials = 0, s.credit, s.trials+1
}
