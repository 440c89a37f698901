package treedec

import (
	"math/bits"

	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/qbf"
)

// bitMatrix holds the edges among a few vertices, each of which has a slot: a row and a column.
type bitMatrix struct {
	meter    *work.Meter
	slot     []uint32  // by vertex
	vertices []qbf.Var // by slot
	rowWords int
	words    []uint64
}

// newBitMatrix makes room for the n vertices that are not removed.
func newBitMatrix(meter *work.Meter, removed []bool, n int) *bitMatrix {
	rowWords := (n + 63) / 64
	m := &bitMatrix{
		meter: meter, slot: work.Make[uint32](meter, len(removed)), vertices: work.Make[qbf.Var](meter, n)[:0],
		rowWords: rowWords, words: work.Make[uint64](meter, n*rowWords),
	}
	for v, gone := range removed {
		meter.Tick(1)
		if !gone {
			m.slot[v] = uint32(len(m.vertices))
			m.vertices = append(m.vertices, qbf.Var(v))
		}
	}
	return m
}

func (m *bitMatrix) free() {
	work.Free(m.meter, m.slot)
	work.Free(m.meter, m.vertices)
	work.Free(m.meter, m.words)
}

func (m *bitMatrix) row(v qbf.Var) []uint64 { return m.words[int(m.slot[v])*m.rowWords:][:m.rowWords] }

func (m *bitMatrix) cell(row, column qbf.Var) (word *uint64, bit uint64) {
	slot := m.slot[column]
	return &m.words[int(m.slot[row])*m.rowWords+int(slot/64)], 1 << (slot % 64)
}

func (m *bitMatrix) adjacent(a, b qbf.Var) bool {
	word, bit := m.cell(a, b)
	return *word&bit != 0
}

func (m *bitMatrix) connect(a, b qbf.Var) {
	m.meter.Tick(1)
	word, bit := m.cell(a, b)
	*word |= bit
	word, bit = m.cell(b, a)
	*word |= bit
}

// forget takes a removed vertex out of its neighbour's row.
func (m *bitMatrix) forget(neighbour, removed qbf.Var) {
	word, bit := m.cell(neighbour, removed)
	*word &^= bit
}

func (m *bitMatrix) commonNeighbours(a, b qbf.Var, found []qbf.Var) []qbf.Var {
	other := m.row(b)
	for i, word := range m.row(a) {
		for word &= other[i]; word != 0; word &= word - 1 {
			found = append(found, m.vertices[64*i+bits.TrailingZeros64(word)])
		}
	}
	m.meter.Tick(1 + m.rowWords/8 + len(found)/3)
	return found
}
