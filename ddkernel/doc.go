// Package ddkernel provides binary decision diagrams ([BDD]) for Boolean functions and
// zero-suppressed ones ([ZDD]) for sets of clauses.
//
// A manager owns its nodes and shares nothing, so several may run at once, each on one goroutine.
// Diagrams are canonical: two handles of one manager are equal exactly when they mean the same.
//
// # Memory
//
// There are no reference counts. A handle stays valid until a call of Collect or Sift whose roots
// do not reach it, and nothing else frees or moves a node. A long computation asks Crowded between
// operations, and collects when it says so. Tables start at a few kilobytes and double.
//
// # Errors
//
// An operation fails when it would pass [Config.MaxBytes], when the [Host] refuses, or on an
// argument that the manager does not know. The manager and all its valid handles survive any failure.
package ddkernel
