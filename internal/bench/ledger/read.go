package ledger

import "github.com/qrace/qrace/bench/journal"

// Standing says whether a row counts, or why it does not.
type Standing uint8

// The standings.
const (
	Current    Standing = iota
	Unreadable          // its file could not be read
	Stale               // its file has changed since
	Replaced            // a stronger or later row of its run stands
)

// Read returns all the rows of a journal and its shards by their standing, each kind in order.
func Read(path string, warn func(error)) (map[Standing][]*journal.Row, error) {
	var rows []*journal.Row
	index := NewIndex[*journal.Row]()
	err := journal.Read(path, warn, func(row journal.Row) error {
		// While a batch collects a shard, a row may be in both.
		if run, found := index.Find(row.Instance, SolverOf(row)); found && row.Submission != "" && row.Submission == run.Latest.Submission && row.Finished.Equal(run.Latest.Finished) {
			return nil
		}
		rows = append(rows, &row)
		index.Add(row, &row)
		return nil
	})
	sorted := map[Standing][]*journal.Row{}
	for _, row := range rows {
		standing := Current
		switch run, _ := index.Find(row.Instance, SolverOf(*row)); {
		case Unread(*row):
			standing = Unreadable
		case !run.Current || run.Standing.Hash != row.Hash:
			standing = Stale
		case run.Standing != row:
			standing = Replaced
		}
		sorted[standing] = append(sorted[standing], row)
	}
	return sorted, err
}
