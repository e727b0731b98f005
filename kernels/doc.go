// Package kernels holds the loops that a solve spends its time in: the
// products Ry and Rᵀx, gathers, top-k selection, projection onto the simplex
// and counter-based random fill.
//
// A [Machine] pairs one instruction-set tier with a number of threads. Work is
// cut into shards that follow from the shape alone, and their sums are added in
// order, so the number of threads never changes a result. Sums are float64
// whether the matrix is float32 or float64. Tiers may differ in the last bits
// of a sum; they never differ in a selection, a gather or a random entry.
//
// Slices of the wrong length are programming errors and panic, as in gonum.
//
// Without cgo only the "go" tier is built. The build tag noblas leaves out the
// "blas" tier and with it the need for OpenBLAS.
package kernels
