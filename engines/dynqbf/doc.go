// Package dynqbf decides a formula by dynamic programming over a tree decomposition.
//
// The result for a subtree is a table: sets nested as the blocks are, with BDDs over the bag inside.
// A join pairs the members of two tables. A variable that leaves the bag is split: each member of a set
// at its level becomes two, one for each value. So variables go in the tree's order, not the prefix's.
// A quantifier that has become a table's innermost is evaluated, members that another makes redundant
// are dropped, a split waits while it would only make the table heavier, and now and then a table is
// checked for falsity. Beyond the paper, variables first move inwards by the standard dependency scheme,
// and several trees are walked by turns, from narrow ones to ones with the inner variables at the leaves.
//
// Invariant: the formula's verdict is that of the game in which, at each level, its player sets the
// variables that are left and picks from that level's sets in every waiting table, and the existential
// player must satisfy the BDDs that were picked and the clauses that are still to come.
//
// The method is from Charwat and Woltran, "Dynamic Programming-based QBF Solving". It wins where the
// matrix is narrow but eliminating from the inside out is not, above all with few blocks. It loses on
// wide formulas, and where many blocks meet in one bag, since each level can add an exponential.
package dynqbf
