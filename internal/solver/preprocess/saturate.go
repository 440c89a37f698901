package preprocess

// BinaryRules says which rules [Saturate] applies.
type BinaryRules struct{ HyperBinary, Equality bool }

// Saturate applies units, universal reduction, subsumption and the given rules until none changes the
// formula, or the default efforts are spent. Unlike [Run] it keeps hyper-binary resolvents, up to as many
// as the formula had clauses. The task's options are ignored.
func Saturate(task Task, rules BinaryRules) *Result {
	task.Options = optionsWith([numTechniques]bool{
		units: true, reduction: true, subsumption: true,
		equivalences: rules.Equality, hyperBinary: rules.HyperBinary, failedLiterals: rules.HyperBinary,
	})
	return follow(task, (*simplifier).saturate)
}

func (s *simplifier) saturate() snapshot {
	room := s.numClauses
	s.settle()
	for before := int64(-1); s.totalSteps() != before && !s.halted(); s.collectGarbage() {
		before = s.totalSteps()
		s.findEquivalences()
		found := s.probeAll()
		room -= s.addResolvents(s.standingResolvents(&found), room)
		found.release(s.meter)
		s.settle()
	}
	return s.takeSnapshot()
}

// addResolvents returns how many were new.
func (s *simplifier) addResolvents(resolvents []binary, most int) (added int) {
	before := s.numClauses
	for i := 0; i < len(resolvents) && added < most && !s.halted(); i++ {
		s.add(resolvents[i][:]...)
		added = s.numClauses - before
	}
	s.steps[hyperBinary] += int64(added)
	return added
}
