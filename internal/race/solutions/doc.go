// Package solutions lists and counts the assignments with which the player of the outermost block wins.
//
// Two methods run side by side. The diagram method eliminates every other variable, which leaves one
// BDD of all the solutions (Charwat and Woltran, "Dynamic Programming-based QBF
// Solving", section 5); a count can also be summed from its parts without joining them. It wins at low
// width, however many solutions there are. The search asks a solver for one solution after another,
// widens each to a cube, and blocks that cube. It wins at high width, and costs a call for each cube.
// Neither changes the formula's solutions: a solver may preprocess, but only its verdict and witness
// are used.
//
// Invariant: the search has reported exactly the solutions outside its frontier. So when the diagram
// is ready, it takes over by reporting those inside, and none comes twice.
package solutions
