// Package firstorder holds the methods that need only the products Ry and Rᵀx:
// OGDA, OMWU and restarted PDHG. Package workingset runs the same PDHG on a copy.
//
// In each, a player ascends on its gains, which are the opponent's losses.
package firstorder
