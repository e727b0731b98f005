// Package compress writes a matrix as S + UVᵀ with S, U and V sparse, from a small share of its entries.
//
// A matrix that samples a function of two points on a line is smooth away from a few curves. Once its rows and
// columns follow the line, nearly all its blocks have a low rank. [Compress] quarters the matrix until each block has
// a low rank or is tiny. [FindOrder] finds the line if the order is not given, and [Noise] and [Straightness] tell
// from a sample whether either is worth trying.
//
// The copy's error is not proved, so its user must check what it computes. No result depends on the threads.
package compress
