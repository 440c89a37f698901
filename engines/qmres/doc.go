// Package qmres eliminates variables by resolving whole sets of clauses at once.
//
// Clauses are held in ZDDs, free of subsumption. Variables go from the innermost block outwards: an
// existential by replacing its clauses with the product of its two cofactors, which is all their
// resolvents, and a universal by deleting its literals. Units are propagated in between. The cost
// follows the size of the diagrams, which can stand for exponentially many clauses. Beyond the paper,
// the matrix is kept in parts, a variable may go as soon as it is innermost in its own parts, the
// cheapest may go first, and clauses are shortened by universal reduction and self-subsumption.
// A run that stalls starts again with other orders. The paper's method is restart=0, pick=order and
// single=true, with pure, reduce and strengthen off.
//
// Invariant: the clauses under what is left of the prefix are true exactly if the formula is.
//
// The method is from Pan and Vardi, "Symbolic Decision Procedures for QBF". It wins on deep prefixes
// of narrow blocks, such as translations of modal logic, and on regular circuits. It loses on random
// formulas, and wherever a block is a hard and wide SAT problem.
package qmres
