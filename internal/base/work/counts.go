package work

// Counts are a computation's statistics, by name.
type Counts = map[string]int64

// Count adds a function that writes some of the computation's statistics. It is called as the one for [Meter.Show] is.
func (m *Meter) Count(write func(into Counts)) { m.counters = &counter{write, m.counters} }

// counter is a list, so that meters can be compared.
type counter struct {
	write   func(into Counts)
	earlier *counter
}

// Counts returns the statistics so far, or nil if there are none. Only the computation may call it, or its host during a checkpoint.
func (m *Meter) Counts() Counts {
	if m == nil || m.counters == nil {
		return nil
	}
	counts := Counts{}
	for c := m.counters; c != nil; c = c.earlier {
		c.write(counts)
	}
	return counts
}
