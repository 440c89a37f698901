// Package ledger holds the one rule that says which rows are the same run, and which are current.
// Resuming, known verdicts and reports all follow it.
//
//   - An instance is a content, known by its hash, wherever the file lies and whatever its name. A
//     set that holds two copies has two instances.
//   - A [Solver] is a name with a configuration.
//   - A run is a solver on an instance. Of several rows for one run the strongest stands, and among
//     equals the last.
//   - A row is current while its content is the last that the journal saw at its path. A row for a
//     file that could not be read has no content, and is no instance.
//   - A verdict is a claim about a content, and never lapses: see [Claims].
//
// [Index] applies the rule within a journal, and [Match] across journals.
package ledger
