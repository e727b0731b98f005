// Package ldl factors a sparse symmetric quasidefinite matrix as L·D·Lᵀ, and solves with the factor.
//
// Such a matrix needs no pivoting in any order, so the work comes in three stages. An [Order] cuts
// the fill, and knows the factor's size and work before any of it is allocated. Its [Factor] is laid
// out once. Then the numbers are computed for one diagonal after another, by the multifrontal
// method: each supernode is a dense front, which hands an update to its parent.
//
// The tasks follow from the pattern alone, so the threads never change a digit.
package ldl
