package unfold

// blame is the set of the existential player's open decisions from which a literal or a refutation
// follows, each named by the number of such decisions before it. Universal and pure literals bear no
// blame: the universal player may repeat its moves, and a pure existential falsifies no open clause.
type blame struct{ early, late uint64 }

// All decisions from lastLevel on share one bit.
const lastLevel = 127

func blameOf(level int) blame {
	if level < 64 {
		return blame{early: 1 << level}
	}
	return blame{late: 1 << (min(level, lastLevel) - 64)}
}

// blameBefore returns all decisions before a level.
func blameBefore(level int) blame { return blame{1<<level - 1, 1<<max(level-64, 0) - 1} }

func (b blame) with(other blame) blame { return blame{b.early | other.early, b.late | other.late} }

func (b blame) has(level int) bool { return b.with(blameOf(level)) == b }

// before keeps the decisions before a level.
func (b blame) before(level int) blame {
	kept := blameBefore(level)
	return blame{b.early & kept.early, b.late & kept.late}
}

// blameFalsified returns the blame for the false literals of a clause.
func (m *matrix) blameFalsified(c clause) (b blame) {
	literals := m.index.Literals(c)
	for _, l := range literals {
		if m.values[l] == isFalse {
			b = b.with(m.blames[l.Not()])
		}
	}
	m.meter.Tick(len(literals) / 4)
	return b
}
