// Package qbdd eliminates variables from a conjunction of BDDs.
//
// Each clause starts as a BDD. An existential goes by conjoining the BDDs that hold it (its bucket)
// and quantifying it; a universal is quantified in each BDD apart. The option single=true conjoins
// everything first instead. Beyond the paper, units are propagated, implied ones included; a variable
// may go as soon as it is innermost in its own bucket; the smallest bucket goes first, with all the
// variables that only it holds; the diagrams' order follows the matrix rather than the prefix; and
// sifting repairs that order as they grow. A run that stalls starts again with other orders.
//
// With the option gates, the BDDs are built from the circuit, so gates take no variables, and a variable
// that only one subtree holds is quantified there. With layout=prefix too, only what lies inside the last
// universal block is eliminated, and a search with a memo table plays the rest out on the BDDs. That
// suits board games whose last universals pick a cell.
//
// Invariant: the conjunction under what is left of the prefix is true exactly if the formula is.
//
// The method is from Pan and Vardi, "Symbolic Decision Procedures for QBF". It wins on narrow
// circuits, such as adders, comparators and parity, whatever their prefix. It loses on multipliers,
// on planning and on random formulas, which have no small BDD.
package qbdd
