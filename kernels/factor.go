package kernels

import (
	"github.com/dgfast/dgfast/kernels/internal/factor"
	"github.com/dgfast/dgfast/kernels/internal/simd"
)

// Cholesky sums a matrix I + BᵀB from bands of B's rows, factors it in the precision
// of T, and solves with the factor. It is for one goroutine.
type Cholesky[T Float] struct{ inner *factor.Cholesky[T] }

// NewCholesky returns a Cholesky that works on m's threads.
func NewCholesky[T Float](m *Machine) *Cholesky[T] {
	return &Cholesky[T]{factor.NewCholesky[T](m.forFactors())}
}

// Reset begins a sum of order n.
func (c *Cholesky[T]) Reset(n int) { c.inner.Reset(n) }

// Free gives the memory back. Only Reset may follow.
func (c *Cholesky[T]) Free() { c.inner.Free() }

// Add adds bandᵀ·band, where band holds whole rows of n entries. Entries below
// 1e-16 should be 0: their products may be subnormal, which is very slow.
func (c *Cholesky[T]) Add(band []T) { c.inner.Add(band) }

// Diagonal returns entry (i, i) of the sum, which Add must have begun.
func (c *Cholesky[T]) Diagonal(i int) float64 { return c.inner.Diagonal(i) }

// Factor factors the sum, whose diagonal first gets margin times the error of rounding.
// It reports false if the sum is not positive definite even so.
func (c *Cholesky[T]) Factor(margin float64) bool { return c.inner.Factor(margin) }

// Solve replaces b by the solution of the factored system. It sums in float64.
func (c *Cholesky[T]) Solve(b []float64) { c.inner.Solve(b) }

// LU is Gaussian elimination in place, of leading squares of a float64 matrix. What it has
// not eliminated is their Schur complement. It is for one goroutine.
type LU struct {
	// Done is the order of the eliminated square.
	Done int
	// Row and Col give the row and the column of the matrix that each place now holds.
	Row, Col []int

	inner *factor.LU
}

// NewLU returns an LU that overwrites a, on m's threads.
func (m *Machine) NewLU(a Matrix) *LU {
	if (Block{Matrix: a}).check(); a.EntryBytes() != 8 {
		panic("kernels: an LU needs a float64 matrix")
	}
	inner := factor.NewLU(m.forFactors(), factor.Matrix{Rows: a.Rows, Cols: a.Cols, F64: a.F64})
	return &LU{Row: inner.Row, Col: inner.Col, inner: inner}
}

// Rest returns row i of the Schur complement.
func (f *LU) Rest(i int) []float64 { return f.inner.Rest(i) }

// Front moves rows and columns of the Schur complement, in increasing order, to its front.
func (f *LU) Front(rows, cols []int) { f.inner.Front(rows, cols) }

// Eliminate takes the next square of the given order, with partial pivoting inside it. It
// reports false, and spoils the matrix, if a pivot is below least or the Machine's context ends.
func (f *LU) Eliminate(order int, least float64) bool {
	regular := f.inner.Eliminate(order, least)
	f.Done = f.inner.Done
	return regular
}

// Last returns the weights by which the square's rows sum to the matrix's last row, and
// its columns to the last column, within the square. They are in the order of Row and Col.
func (f *LU) Last() (ofRows, ofCols []float64) { return f.inner.Last() }

// Normal solves the normal equations (A·diag(w)·Aᵀ + diag(d))·x = b by Cholesky's
// method. It keeps its room from call to call, and is for one goroutine.
type Normal struct{ inner *factor.Normal }

// NewNormal returns a Normal that works on m's threads.
func (m *Machine) NewNormal() *Normal { return &Normal{factor.NewNormal(m.forFactors())} }

// Factor prepares Solve for the float64 matrix a and positive w and d. An
// equation that rounding has made dependent on others is dropped, and its unknown
// comes out as 0.
func (f *Normal) Factor(a Matrix, w, d []float64) {
	if (Block{Matrix: a}).check(); a.EntryBytes() != 8 || len(w) != a.Cols || len(d) != a.Rows {
		panic("kernels: weights do not match the float64 matrix")
	}
	f.inner.Factor(factor.Matrix{Rows: a.Rows, Cols: a.Cols, F64: a.F64}, w, d)
}

// Solve replaces b by x.
func (f *Normal) Solve(b []float64) { f.inner.Solve(b) }

func (m *Machine) forFactors() factor.Machine {
	return factor.Machine{Team: m.team, Tier: m.tier, Products: func(a simd.View, rows int, x, y, ry, rtx []float64) {
		m.Scan(Block{Matrix: Matrix{Rows: rows, Cols: a.Stride, F32: a.F32, F64: a.F64}}, Products{X: x, Y: y, RY: ry, RTX: rtx})
	}}
}
