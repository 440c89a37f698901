// Package learning is the core of a QBF solver that learns clauses and cubes: propagation, conflict
// analysis and the constraint database, in a [Solver]. A [Driver] adds branching by activity, restarts and
// probes; the main loop, and any other branching rule, is the engine's.
//
// A cube is stored negated, as a clause that the universal player must satisfy, so that one body of
// code serves both players. A constraint's primary literals are its player's, and its secondary
// literals the opponent's. The player has lost when every primary is false and no secondary is true.
//
// Every constraint is derived by long-distance resolution and by reduction along the prefix, from the
// clauses of the matrix or from the cubes of a [Generaliser]. That calculus is sound (Balabanov and
// Jiang 2012). Dependencies, learned or not, only steer the search; no derivation relies on them.
// Clauses and cubes never meet in a derivation, so a verdict rests on one kind alone.
package learning
