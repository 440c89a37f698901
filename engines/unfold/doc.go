// Package unfold is Davis-Putnam search with hierarchical unit propagation.
//
// Expanding the universals gives a propositional formula on which unit propagation infers far more
// than on the quantified one. Unfolding gets those inferences without the expansion: it assumes values
// for the universals, block within block, and propagates. On taking a value back, it keeps what it has
// found for the existentials before that universal, which cannot depend on it. The unrestricted form
// tries every valuation that may give a unit. The polynomial form labels each clause that has been a
// unit, and tries only valuations that serve an unlabelled one. A node also looks for failed literals,
// and solves parts that share no variable apart.
//
// Beyond the paper, the search drops gates that nothing reads, remembers solved subformulas by their
// fingerprints, jumps back over existentials that a refutation did not use, and tries first the moves
// that won before. It also rests a technique in a block where it does not pay; with patience=0 all of
// them run at every node, as published.
//
// Invariant: a literal on trial holds in every play, of every winning strategy, that agrees with the
// assumptions before it on the trail.
//
// The method is from Rintanen, "Partial Implicit Unfolding in the Davis-Putnam Procedure for Quantified
// Boolean Formulae". It wins on random formulas with few universals, and on deep games with few moves
// a turn. It learns no clauses, so it loses where a block poses a hard SAT problem, and on circuits
// over many universals.
package unfold
