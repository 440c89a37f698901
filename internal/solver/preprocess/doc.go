// Package preprocess simplifies a formula, often as far as its verdict, and carries witnesses and strategies back.
//
// Every technique is a sequence of small steps on one clause store, and between any two steps the
// store holds a formula with the input's verdict. So a run can end wherever its effort does.
// The gentle setting leaves gates for engines that recover a circuit. The light one does all that
// does not grow the formula. The heavy one goes on to eliminate variables at a loss and to expand
// universals, and returns the most promising formula that it passed through.
//
// # Witnesses
//
// Call a variable outer if it is in the first block and that block is still of the input's first
// quantifier. Blocks merge and variables move out, but none moves in, so the outer variables of one
// step that still occur are outer at the next. Each step is of one of three kinds:
//
//   - It keeps the verdict under every assignment to the outer variables, and needs no record.
//   - It turns on an outer literal (a unit, a pivot, an eliminated or replaced variable). Its side
//     condition then reads outer variables only, so it leaves rules of the form "unless one of these
//     outer literals is true, make that one true". Applied last to first, the rules turn a winning
//     assignment for the result into one for the input.
//   - It expands an outer universal, or drops one by a dependency scheme. No rule can undo that, so
//     when a witness is wanted such steps come last, and are kept only if they show the formula
//     true, when no witness is due.
//
// A strategy needs the rules of all the winner's variables, each over those quantified no later at the time of its step.
// Universal reduction then leaves one too. Expansion and the dependency scheme leave none for the universal player,
// so they are not used on a formula that is to be proved false.
//
// Another solver cannot apply the rules. For one, the input's outer variables can be kept: no step then
// turns on them, except to make an existential constant, and the result has those constants as units.
package preprocess
