package zoo

import (
	"math/rand/v2"

	"gonum.org/v1/gonum/blas"

	"github.com/dgfast/dgfast/kernels"
)

// matrix holds payoffs row by row.
type matrix struct {
	rows, cols int
	data       []float64
}

func (a matrix) row(i int) []float64 { return a.data[i*a.cols:][:a.cols] }

func zeros(rows, cols int) matrix { return matrix{rows, cols, kernels.Alloc[float64](rows * cols)} }

// table calls entry row by row.
func table(rows, cols int, entry func(i, j int) float64) matrix {
	a := zeros(rows, cols)
	for i := range rows {
		for j := range cols {
			a.data[i*cols+j] = entry(i, j)
		}
	}
	return a
}

// formula is table on all cores, for an entry that draws nothing.
func formula(rows, cols int, entry func(i, j int) float64) matrix {
	a := zeros(rows, cols)
	inBands(rows, func(from, to int) {
		for i := from; i < to; i++ {
			row := a.row(i)
			for j := range row {
				row[j] = entry(i, j)
			}
		}
	})
	return a
}

// inBands cuts the rows into bands, and calls do for each on all cores.
func inBands(rows int, do func(from, to int)) {
	const height = 32
	m, _ := kernels.New("auto", 0) // this tier always exists
	m.Each((rows+height-1)/height, func(band int) { do(band*height, min((band+1)*height, rows)) })
}

// independent draws every payoff afresh.
func independent(rows, cols int, draw func() float64) matrix {
	return table(rows, cols, func(_, _ int) float64 { return draw() })
}

// skew returns the skew-symmetric matrix with the given entries for i < j.
func skew(n int, upper func(i, j int) float64) matrix {
	a := zeros(n, n)
	for i := range n {
		for j := i + 1; j < n; j++ {
			a.data[i*n+j] = upper(i, j)
		}
	}
	// Mirroring a band at a time keeps the lines that it writes in the cache.
	inBands(n, func(from, to int) {
		for j := range to {
			for i := max(from, j+1); i < to; i++ {
				a.data[i*n+j] = -a.data[j*n+i]
			}
		}
	})
	return a
}

func draws[T int | float64](n int, draw func() T) []T {
	values := make([]T, n)
	for i := range values {
		values[i] = draw()
	}
	return values
}

func sign(rng *rand.Rand) float64 { return float64(2*rng.IntN(2) - 1) }

// timesTransposed returns UVᵀ.
func timesTransposed(u, v matrix) matrix {
	a := zeros(u.rows, v.rows)
	dense.Dgemm(blas.NoTrans, blas.Trans, a.rows, a.cols, u.cols, 1, u.data, u.cols, v.data, v.cols, 0, a.data, a.cols)
	return a
}
