package kernels

import (
	"math"

	"github.com/dgfast/dgfast/kernels/internal/pages"
	"github.com/dgfast/dgfast/kernels/internal/simd"
)

// Float is the element type of a matrix.
type Float interface{ float32 | float64 }

// Matrix is a dense row-major matrix. One of F32 and F64 holds its entries,
// unless it comes from [Machine.Sketch].
type Matrix struct {
	Rows, Cols int
	F32        []float32
	F64        []float64
	u8         []uint8
}

// MatrixOf wraps data, without copying it.
func MatrixOf[T Float](rows, cols int, data []T) Matrix {
	a := Matrix{Rows: rows, Cols: cols}
	switch d := any(data).(type) {
	case []float32:
		a.F32 = d
	case []float64:
		a.F64 = d
	}
	return a
}

// EntryBytes is the size of one entry: 4 or 8, or 1 in a sketch.
func (a Matrix) EntryBytes() int {
	switch {
	case a.F32 != nil:
		return 4
	case a.u8 != nil:
		return 1
	}
	return 8
}

// At returns entry (i, j).
func (a Matrix) At(i, j int) float64 {
	switch {
	case a.F32 != nil:
		return float64(a.F32[i*a.Cols+j])
	case a.u8 != nil:
		return float64(a.u8[i*a.Cols+j])
	}
	return a.F64[i*a.Cols+j]
}

// Affine maps an entry a to (a − Shift)·Scale before it enters a sum, which
// keeps the digits of payoffs such as 1e9 + u or 1e-300·u. The zero value is
// the identity.
type Affine struct{ Shift, Scale float64 }

// Apply maps one entry.
func (f Affine) Apply(a float64) float64 {
	if f.Scale == 0 {
		return a
	}
	return (a - f.Shift) * f.Scale
}

// Then returns the map that applies f and then g.
func (f Affine) Then(g Affine) Affine {
	f, g = f.explicit(), g.explicit()
	return Affine{Shift: f.Shift + g.Shift/f.Scale, Scale: f.Scale * g.Scale}
}

func (f Affine) explicit() Affine {
	if f.Scale == 0 {
		return Affine{Scale: 1}
	}
	return f
}

// split separates the part of f that must be applied to every entry from a
// factor that can safely wait for the finished sums.
func (f Affine) split() (inner Affine, outer float64) {
	const safe = 0x1p300
	if f.Scale == 0 {
		return Affine{}, 1
	}
	if s := math.Abs(f.Scale); f.Shift == 0 && s < safe && s > 1/safe {
		return Affine{}, f.Scale
	}
	return f, 1
}

// Block is a view of some rows of a matrix under an affine map.
type Block struct {
	Matrix Matrix
	Index  []int // the rows in view, in order; nil means all
	Map    Affine
}

// Size returns the shape of the view.
func (b Block) Size() (rows, cols int) {
	if b.Index != nil {
		return len(b.Index), b.Matrix.Cols
	}
	return b.Matrix.Rows, b.Matrix.Cols
}

// At returns the mapped entry (r, j) of the view.
func (b Block) At(r, j int) float64 { return b.Map.Apply(b.Matrix.At(b.row(r), j)) }

func (b Block) row(r int) int {
	if b.Index != nil {
		return b.Index[r]
	}
	return r
}

// view describes b to the serial loops.
func (b *Block) view() simd.View {
	a := &b.Matrix
	return simd.View{F32: a.F32, F64: a.F64, U8: a.u8, Stride: a.Cols, Index: b.Index, Shift: b.Map.Shift, Scale: b.Map.Scale}
}

func (a *Matrix) view() simd.View { return simd.View{F32: a.F32, F64: a.F64, U8: a.u8, Stride: a.Cols} }

// check guards the C loops, which have no bounds checks of their own.
func (b Block) check() {
	a := b.Matrix
	have := len(a.F64)
	if a.EntryBytes() < 8 {
		have = len(a.F32) + len(a.u8)
	}
	if a.Rows < 0 || a.Cols < 0 || a.Cols > 0 && have/a.Cols < a.Rows {
		panic("kernels: matrix is shorter than its shape")
	}
	checkIndex(b.Index, a.Rows)
}

func checkIndex(index []int, n int) {
	for _, i := range index {
		if i < 0 || i >= n {
			panic("kernels: index out of range")
		}
	}
}

// Buffer is reusable room for a matrix. The zero value is ready to use.
type Buffer struct {
	f32 []float32
	f64 []float64
}

// Cap returns how many entries the buffer has room for.
func (b *Buffer) Cap() int { return max(cap(b.f32), cap(b.f64)) }

// Matrix returns a matrix of unspecified contents with entries of 4 or 8
// bytes. It is valid until the next call.
func (b *Buffer) Matrix(rows, cols, entryBytes int) Matrix {
	if entryBytes == 4 {
		return MatrixOf(rows, cols, pages.Resize(&b.f32, rows*cols))
	}
	return MatrixOf(rows, cols, pages.Resize(&b.f64, rows*cols))
}
