// Package zqsat searches the tree of assignments, and never solves the same subformula twice.
//
// The matrix is one ZDD of clauses, ordered as the prefix is. Since a ZDD is canonical, a
// subformula is a single handle: the memo table is a slice, and two branches are compared in one
// step. Each call simplifies its matrix by unit clauses, pure literals and subsumption, looks it up,
// and otherwise splits on an outermost variable. Beyond the paper, it also applies universal
// reduction, and solves parts that share no variable apart, each with its own place in the table.
//
// Invariant: the truth of a family depends on nothing but the family, as every call has the same prefix.
//
// The method is from GhasemZadeh, Klotz and Meinel, "Embedding Memoization to the Semantic Tree
// Search for Deciding QBFs". It wins where many assignments leave the same clauses: chains, trees and
// most crafted families. It learns no clauses and each call reads the whole matrix, so it loses on
// planning, on large circuits and on random formulas.
package zqsat
