package sat

// firstModeConflicts is the length of a query's first focused spell. Its ticks measure the later ones.
const firstModeConflicts = 1000

// query is the state of the search on one formula under one list of assumptions.
type query struct {
	startConflicts int64
	startTicks     int64

	stable     bool
	switches   int64
	spellTicks int64 // the length of the first spell
	nextSwitch int64 // in ticks

	rephases    int64
	nextRephase int64 // in conflicts
	targetSize  int   // of the trail that gave the target phases
	bestSize    int   // of the trail that gave the best phases
}

func (s *Solver) leaveStableMode() {
	if s.query.stable {
		s.query.stable, s.queue.cursor = false, s.queue.front
	}
}

func (s *Solver) beginQuery() {
	s.leaveStableMode()
	s.query = query{startConflicts: s.conflicts, startTicks: s.ticks, nextRephase: s.conflicts + rephaseInterval}
}

func (s *Solver) switchDue() bool {
	if s.query.switches == 0 {
		return s.conflicts-s.query.startConflicts >= firstModeConflicts
	}
	return s.ticks >= s.query.nextSwitch
}

// switchMode gives both modes equal work, in spells that grow quadratically.
func (s *Solver) switchMode() {
	s.backtrack(len(s.assumptions))
	q := &s.query
	if q.switches == 0 {
		q.spellTicks = s.ticks - q.startTicks + int64(s.NumVars())
	}
	q.switches++
	round := q.switches/2 + 1
	q.nextSwitch = s.ticks + q.spellTicks*round*round
	if q.stable {
		s.leaveStableMode()
		return
	}
	q.stable = true
	s.heap.Fill(s.meter, s.NumVars())
	s.restarts.lubyIndex, s.restarts.lubyTerm = 1, 1
	s.forgetTarget()
}
