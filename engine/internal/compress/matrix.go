package compress

import (
	"math"

	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/kernels"
)

// The two sides of a matrix.
const (
	rowSide = iota
	colSide
)

// Matrix is read a few entries at a time, by several goroutines at once.
type Matrix struct {
	Size [2]int
	// Read sets dst[r·len(cols)+c] to the entry (rows[r], cols[c]).
	Read func(rows, cols []int, dst []float64) error
	// Scan computes products with the whole matrix. Only [Copy.Repair] needs it.
	Scan func(p kernels.Products) error
}

// Order lists the rows and the columns of a matrix, or of a block of it.
type Order = core.Subset

// scattered returns the k-th of a sequence of places below n that has no period. Each side has its own sequence.
func scattered(side, k, n int) int {
	steps := [2]float64{0.7548776662466927, 0.5698402909980532} // the plastic number's inverse and its square
	_, share := math.Modf(0.5 + float64(k+1)*steps[side])
	return int(share * float64(n))
}

// part returns the matrix of the listed rows and columns, without reading it.
func (a Matrix) part(o Order) Matrix {
	return Matrix{Size: o.Size(), Read: func(rows, cols []int, dst []float64) error {
		picked := o.Pick(Order{rows, cols})
		return a.Read(picked[rowSide], picked[colSide], dst)
	}}
}

// entries reads the listed rows and columns.
func (a Matrix) entries(o Order) ([]float64, error) {
	data := make([]float64, len(o[rowSide])*len(o[colSide]))
	return data, a.Read(o[rowSide], o[colSide], data)
}

// held is part, read once and kept.
func (a Matrix) held(o Order) (Matrix, error) {
	data, err := a.entries(o)
	width := len(o[colSide])
	return Matrix{Size: o.Size(), Read: func(rows, cols []int, dst []float64) error {
		for r, i := range rows {
			row, out := data[i*width:][:width], dst[r*len(cols):][:len(cols)]
			for c, j := range cols {
				out[c] = row[j]
			}
		}
		return nil
	}}, err
}

// largest returns the place and the size of v's largest entry.
func largest(v []float64) (at int, size float64) {
	for k, a := range v {
		if math.Abs(a) > size {
			at, size = k, math.Abs(a)
		}
	}
	return at, size
}
