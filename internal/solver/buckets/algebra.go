// Package buckets decides a formula by eliminating its variables from the inside out, whatever
// kind of diagram holds the matrix.
//
// The matrix is a conjunction of parts, at first one for each clause. An existential is ready once
// no part that holds it (its bucket) holds a variable of a deeper block: its quantifier can then
// move inwards to just those parts, which are replaced by one without it. A universal quantifier
// distributes over the parts, so each part loses its universals as soon as they are its innermost
// variables.
//
// Invariant: with the outermost block left free, the parts under the prefix mean what the formula
// does, once the assigned and eliminated variables of that block are quantified. That is what lets a
// witness be read back.
package buckets

import "github.com/qrace/qrace/ddkernel"

// Algebra is the operations on one kind of diagram. They give up through package work.
// Methods that take a slice first and return one append to it.
type Algebra[D ~uint32] interface {
	// Constant returns the diagram of a truth value. Nothing else is constant and free of variables.
	Constant(truth bool) D
	Clause(lits []ddkernel.Lit) D
	And(a, b D) D
	// Assign makes lits true.
	Assign(d D, lits []ddkernel.Lit) D
	// Exists conjoins parts, smallest first, and quantifies the first n of vars: at least one, as
	// it sees fit. It may overwrite parts.
	Exists(parts []D, vars []ddkernel.Var) (result D, n int)
	ForAll(d D, vars []ddkernel.Var) D
	// Reduce may drop universals that are innermost in some of d only. census is d's.
	// exposed is the clauses that it has taken the deepest universals from.
	Reduce(d D, census []ddkernel.Occurrence) (reduced, exposed D)
	// Simplify returns a diagram that agrees with d wherever all the others hold. It may overwrite them.
	Simplify(d D, others []D) D

	// Census lists every literal whose falsehood can falsify d, if not more, and counts d's nodes.
	Census(list []ddkernel.Occurrence, d D) (_ []ddkernel.Occurrence, size int)
	// Units lists literals that d implies. If d has one variable, it misses none.
	Units(lits []ddkernel.Lit, d D) []ddkernel.Lit
	// Satisfy lists literals that make d true. Its variables are those of one call of Exists.
	Satisfy(lits []ddkernel.Lit, d D) []ddkernel.Lit
	// Falsify lists literals that make d false.
	Falsify(lits []ddkernel.Lit, d D) []ddkernel.Lit

	// Choice returns a diagram that agrees with the first of two wherever they differ.
	Choice(first, second D) D
	// Top returns the first node of a diagram that is not constant.
	Top(d D) Node[D]

	// Tidy is a safe point, at which only the diagrams that roots returns must survive.
	Tidy(roots func() []D)
}

// Node is a diagram that is Then where Test is true. Elsewhere it is Else, or in a set of clauses, both.
type Node[D ~uint32] struct {
	Test       ddkernel.Lit
	Then, Else D
	IsClause   bool
}
