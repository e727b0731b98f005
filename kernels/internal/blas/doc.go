// Package blas is the seat in OpenBLAS: it lets any number of goroutines multiply matrices,
// each on its own thread, and falls back on gonum where OpenBLAS cannot be used.
package blas
