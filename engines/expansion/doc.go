// Package expansion decides a formula by counterexample-guided expansion.
//
// A player looks for a move that beats every reply of the opponent seen so far. The formula under
// that move is a smaller game, solved recursively. If the opponent wins it, the winning reply is
// put into a copy of the formula, which the player's next move must win too.
//
// Invariant: all that a player is required to win follows from the real game, so a player with no
// move has lost; and a move is returned only once no reply beats it.
//
// Copies are simplified, split into independent parts and hash-consed, so a part that a reply
// leaves unchanged is not copied again. The last blocks keep one incremental SAT solver each, which
// makes two blocks a plain loop between two solvers.
//
// The method is from Janota, Klieber, Marques-Silva and Clarke, "Solving QBF with Counterexample
// Guided Refinement" (RAReQS). It wins where a few replies refute all moves, as in planning, and
// loses where a reply must mirror the move, or the prefix is deep and little simplifies.
package expansion
