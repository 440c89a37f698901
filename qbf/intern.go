package qbf

import (
	"slices"

	"github.com/qrace/qrace/internal/base/work"
)

// interner numbers distinct sequences from 1, in order of first sight.
type interner[T comparable] struct {
	meter   *work.Meter
	items   []T
	entries []internEntry
	buckets []uint32
}

type internEntry struct {
	end  int // in items
	hash uint32
	next uint32 // the next older entry of its bucket
}

func newInterner[T comparable](meter *work.Meter) interner[T] {
	return interner[T]{meter: meter, entries: work.Make[internEntry](meter, 1), buckets: work.Make[uint32](meter, 64)}
}

// len counts the unused number 0 too.
func (t *interner[T]) len() int { return len(t.entries) }

func (t *interner[T]) get(id uint32) []T { return t.items[t.entries[id-1].end:t.entries[id].end] }

func (t *interner[T]) intern(key []T, hash uint32) uint32 {
	for id := *t.bucket(hash); id != 0; id = t.entries[id].next {
		if t.entries[id].hash == hash && slices.Equal(t.get(id), key) {
			return id
		}
	}
	if len(t.entries) > len(t.buckets) {
		work.Free(t.meter, t.buckets)
		t.buckets = work.Make[uint32](t.meter, 4*len(t.buckets))
		for id := 1; id < len(t.entries); id++ {
			t.link(uint32(id))
		}
	}
	id := uint32(len(t.entries))
	t.items = work.Append(t.meter, t.items, key...)
	t.entries = work.Append(t.meter, t.entries, internEntry{end: len(t.items), hash: hash})
	t.link(id)
	return id
}

func (t *interner[T]) bucket(hash uint32) *uint32 { return &t.buckets[hash&uint32(len(t.buckets)-1)] }

func (t *interner[T]) link(id uint32) {
	head := t.bucket(t.entries[id].hash)
	t.entries[id].next, *head = *head, id
}
