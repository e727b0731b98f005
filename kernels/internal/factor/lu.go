package factor

import (
	"math"
	"slices"

	cblas "gonum.org/v1/gonum/blas"

	"github.com/dgfast/dgfast/kernels/internal/blas"
)

// LU is Gaussian elimination in place, of leading squares of a float64 matrix. What it has
// not eliminated is their Schur complement. It is for one goroutine.
type LU struct {
	// Done is the order of the eliminated square.
	Done int
	// Row and Col give the row and the column of the matrix that each place now holds.
	Row, Col []int

	machine Machine
	a       Matrix
}

// NewLU returns an LU that overwrites a, on m's threads.
func NewLU(m Machine, a Matrix) *LU {
	places := make([]int, max(a.Rows, a.Cols))
	for i := range places {
		places[i] = i
	}
	return &LU{Row: slices.Clone(places[:a.Rows]), Col: places[:a.Cols], machine: m, a: a}
}

func (f *LU) row(i int) []float64 { return f.a.F64[i*f.a.Cols:][:f.a.Cols] }

// Rest returns row i of the Schur complement.
func (f *LU) Rest(i int) []float64 { return f.row(f.Done + i)[f.Done:] }

// Front moves rows and columns of the Schur complement, in increasing order, to its front.
func (f *LU) Front(rows, cols []int) {
	for to, from := range rows {
		f.swapRows(f.Done+to, f.Done+from)
	}
	for to, from := range cols {
		f.Col[f.Done+to], f.Col[f.Done+from] = f.Col[f.Done+from], f.Col[f.Done+to]
	}
	for i := range f.Row {
		row := f.row(i)[f.Done:]
		for to, from := range cols {
			row[to], row[from] = row[from], row[to]
		}
	}
}

func (f *LU) swapRows(i, k int) {
	f.Row[i], f.Row[k] = f.Row[k], f.Row[i]
	a, b := f.row(i), f.row(k)
	for j := range a {
		a[j], b[j] = b[j], a[j]
	}
}

// Eliminate takes the next square of the given order, with partial pivoting inside it. It
// reports false, and spoils the matrix, if a pivot is below least or the Machine's context ends.
func (f *LU) Eliminate(order int, least float64) bool {
	const panel = 192
	for end := f.Done + order; f.Done < end; {
		p := span{f.Done, min(f.Done+panel, end)}
		if !f.factor(p, end, least) {
			return false
		}
		f.update(p, span{p.to, f.a.Cols})
		f.Done = p.to
	}
	return f.machine.Err() == nil
}

// factor eliminates within the columns p, with pivots from the rows before end.
func (f *LU) factor(p span, end int, least float64) bool {
	const narrow = 8
	if p.len() > narrow {
		left, right := span{p.from, p.from + p.len()/2}, span{p.from + p.len()/2, p.to}
		if !f.factor(left, end, least) {
			return false
		}
		f.update(left, right)
		return f.factor(right, end, least)
	}
	for k := p.from; k < p.to; k++ {
		best, largest := k, 0.0
		for i := k; i < end; i++ {
			if size := math.Abs(f.row(i)[k]); size > largest {
				best, largest = i, size
			}
		}
		if largest < least || f.machine.Err() != nil {
			return false
		}
		f.swapRows(k, best)
		pivot := f.row(k)[k:p.to]
		for i := k + 1; i < f.a.Rows; i++ {
			row := f.row(i)[k:p.to]
			row[0] /= pivot[0]
			for j := 1; j < len(row); j++ {
				row[j] -= row[0] * pivot[j]
			}
		}
	}
	return true
}

// update applies the pivots p to some later columns.
func (f *LU) update(p, cols span) {
	const tile = 384
	a, n := f.a.F64, f.a.Cols
	across, down := ceilDiv(cols.len(), tile), ceilDiv(f.a.Rows-p.to, tile)
	f.machine.Each(across, func(task int) {
		c := piece(task, tile, cols.len())
		blas.Dense.Dtrsm(cblas.Left, cblas.Lower, cblas.NoTrans, cblas.Unit, p.len(), c.len(), 1, a[p.from*n+p.from:], n, a[p.from*n+cols.from+c.from:], n)
	})
	f.machine.Each(across*down, func(task int) {
		r, c := piece(task/across, tile, f.a.Rows-p.to), piece(task%across, tile, cols.len())
		i, j := p.to+r.from, cols.from+c.from
		blas.Dense.Dgemm(cblas.NoTrans, cblas.NoTrans, r.len(), c.len(), p.len(), -1, a[i*n+p.from:], n, a[p.from*n+j:], n, 1, a[i*n+j:], n)
	})
}

// Last returns the weights by which the square's rows sum to the matrix's last row, and
// its columns to the last column, within the square. They are in the order of Row and Col.
func (f *LU) Last() (ofRows, ofCols []float64) {
	ofRows, ofCols = slices.Clone(f.row(f.a.Rows - 1)[:f.Done]), make([]float64, f.Done)
	for i := range ofCols {
		ofCols[i] = f.row(i)[f.a.Cols-1]
	}
	blas.Dense.Dtrsv(cblas.Lower, cblas.Trans, cblas.Unit, f.Done, f.a.F64, f.a.Cols, ofRows, 1)
	blas.Dense.Dtrsv(cblas.Upper, cblas.NoTrans, cblas.NonUnit, f.Done, f.a.F64, f.a.Cols, ofCols, 1)
	return ofRows, ofCols
}
