// Package skolem decides formulas of two blocks by incremental determinization.
//
// It searches as a SAT solver does, but gives each inner variable a function of the outer ones where that
// would give a value. A variable is propagated once the clauses in which it is the last one open fix it,
// whatever the others are. A decision says what it is wherever they do not. Where some outer values force
// it both ways, they lead to a learnt clause, and the search jumps back.
//
// Invariant: for all outer values that are still in question, the functions satisfy every clause whose
// variables all have one. The functions of level 0 are those of some winning reply, wherever there is one.
//
// Functions are nodes of an and-graph, so one that is found again after a jump costs nothing, and 64
// outer assignments are simulated to find most conflicts without SAT. At some conflicts a SAT solver
// looks for a reply, and all outer values that this reply answers are taken out of question.
//
// The method is from Rabe and Seshia, "Incremental Determinization" (CADET). It wins on true formulas
// whose replies are circuits that the clauses nearly spell out, as in fixpoint checks and synthesis, and
// loses where the reply takes a search. A formula that has more than two blocks, even with its gates
// recovered, is given up at once.
package skolem
