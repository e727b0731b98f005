// Package simd holds the serial loops of each instruction-set tier, and the plain Go
// that defines what they compute. The loops in C check no bounds: their callers do.
package simd
