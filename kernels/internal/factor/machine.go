package factor

import (
	"github.com/dgfast/dgfast/kernels/internal/blas"
	"github.com/dgfast/dgfast/kernels/internal/pool"
	"github.com/dgfast/dgfast/kernels/internal/simd"
)

// Machine is what a factorisation runs on.
type Machine struct {
	pool.Team
	Tier *simd.Tier
	// Products is a scan of the first rows of a.
	Products func(a simd.View, rows int, x, y, ry, rtx []float64)
}

// Matrix is a dense row-major matrix.
type Matrix struct {
	Rows, Cols int
	F64        []float64
}

func view[T blas.Float](entries []T, stride int) simd.View {
	if blas.IsSingle[T]() {
		return simd.View{F32: blas.Singles(entries), Stride: stride}
	}
	return simd.View{F64: blas.Doubles(entries), Stride: stride}
}

// span is the half-open range [from, to).
type span struct{ from, to int }

func (s span) len() int { return s.to - s.from }

// piece returns the i-th of the spans of the given length that cover [0, n).
func piece(i, length, n int) span { return span{i * length, min((i+1)*length, n)} }

func ceilDiv(a, b int) int { return (a + b - 1) / b }
