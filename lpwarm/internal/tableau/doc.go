// Package tableau solves one minimax LP,
//
//	minimise v  subject to  s = v − A·z ≥ 0,  σ = Σ z = 1,  z ≥ 0,
//
// by the primal and the dual simplex method on a dense condensed tableau.
//
// The tableau has a line for each non-basic variable, which says how every basic
// variable depends on it. A basic variable has the same place in all lines. Line
// 0 belongs to σ, so it holds the values of the basic variables. Place 0 belongs
// to v, so it holds the reduced costs; those of the slacks are the duals.
//
// The first basis is a pure strategy, or is built from given supports. One that is
// neither primal nor dual feasible has one side shifted until the other is feasible.
//
// Pivots follow the exact steepest edge, whose norms the pivot kernel finds in
// passing. The ratio test is Harris's, and a stall is ended by perturbation.
//
// Entries are measured from a shift near the value, in a unit near the spread of
// the payoffs in play. A weight's tolerance falls with the size of the entries
// that it multiplies. That does the work of equilibration, for scaling a row or
// a column changes nothing in a pivot but the tolerances.
//
// Every answer is judged by its gap on the original entries. A poor one is
// refined, then factored afresh in a better unit, then sought again from the
// start.
package tableau
