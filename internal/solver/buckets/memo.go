package buckets

import (
	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/qbf"
)

const (
	// maxMemoWords is 256 MiB of sets.
	maxMemoWords = 1 << 26
	// firstWorth is the fewest moves whose result is kept, until the memo first fills.
	firstWorth = 6
	// An entry is its header and then its set.
	entryLength, entryOutcome, entryWorth, entryHeader = 0, 1, 2, 3
)

func (id branchID) hash() uint64 {
	h := uint64(id) * 0x9e3779b97f4a7c15
	return (h ^ h>>32) * 0xd6e8feb86659fd93
}

type memoSlot struct{ tag, entry uint32 } // entry 0 is none

// memo holds the outcomes of sets of branches. Sets are in no order, so the one in hand is marked.
type memo struct {
	meter   *work.Meter
	entries []branchID
	slots   []memoSlot
	count   int
	room    int // in words of entries
	worth   int64
	marks   []uint64 // by branch
	stamp   uint64
}

func newMemo(meter *work.Meter, branches int) memo {
	return memo{
		meter: meter, room: maxMemoWords, worth: firstWorth,
		entries: work.Make[branchID](meter, 1), slots: work.Make[memoSlot](meter, 64), marks: work.Make[uint64](meter, branches),
	}
}

// begin empties the set in hand.
func (m *memo) begin() { m.stamp++ }

// mark adds a branch to the set in hand, and reports whether it is new there.
func (m *memo) mark(id branchID) bool {
	isNew := m.marks[id] != m.stamp
	m.marks[id] = m.stamp
	return isNew
}

// find looks up the set in hand.
func (m *memo) find(hash uint64, length int) qbf.Verdict {
	for at := int(hash >> 32); ; at++ {
		slot := m.slots[at&(len(m.slots)-1)]
		if slot.entry == 0 {
			return qbf.Unknown
		}
		if slot.tag == uint32(hash) && m.isInHand(m.entries[slot.entry:], length) {
			return qbf.Verdict(m.entries[slot.entry+entryOutcome])
		}
	}
}

func (m *memo) isInHand(entry []branchID, length int) bool {
	if int(entry[entryLength]) != length {
		return false
	}
	for _, id := range entry[entryHeader:][:length] {
		if m.marks[id] != m.stamp {
			return false
		}
	}
	return true
}

// store keeps a new set's outcome, if that took enough moves.
func (m *memo) store(set []branchID, hash uint64, outcome qbf.Verdict, moves int64) {
	if moves < m.worth {
		return
	}
	if len(m.entries)+len(set) > m.room {
		m.worth *= 2
		m.refile(len(m.slots))
	}
	m.file(hash, len(m.entries))
	m.entries = work.Grow(m.meter, m.entries, entryHeader+len(set))
	m.entries = append(append(m.entries, branchID(len(set)), branchID(outcome), branchID(min(moves, 1<<31))), set...)
	if m.count > len(m.slots)/2 {
		m.refile(2 * len(m.slots))
	}
}

func (m *memo) file(hash uint64, entry int) {
	at := int(hash >> 32)
	for m.slots[at&(len(m.slots)-1)].entry != 0 {
		at++
	}
	m.slots[at&(len(m.slots)-1)] = memoSlot{uint32(hash), uint32(entry)}
	m.count++
	m.meter.Tick(6)
}

// refile makes a new table, and drops the entries that are no longer worth their room.
func (m *memo) refile(slots int) {
	work.Free(m.meter, m.slots)
	m.slots, m.count = work.Make[memoSlot](m.meter, slots), 0
	kept := m.entries[:1]
	for rest := m.entries[1:]; len(rest) > 0; {
		entry := rest[:entryHeader+rest[entryLength]]
		rest = rest[len(entry):]
		m.meter.Tick(len(entry) / 3)
		if int64(entry[entryWorth]) < m.worth {
			continue
		}
		var hash uint64
		for _, id := range entry[entryHeader:] {
			hash += id.hash()
		}
		m.file(hash, len(kept))
		kept = append(kept, entry...)
	}
	m.entries = kept
}
