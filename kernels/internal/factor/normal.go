package factor

import (
	"math"

	cblas "gonum.org/v1/gonum/blas"

	"github.com/dgfast/dgfast/kernels/internal/blas"
	"github.com/dgfast/dgfast/kernels/internal/pages"
)

// Tiles of these sides keep a matrix product near its peak, and leave enough
// tasks for many threads.
const gramTile, factorTile = 256, 96

// Normal solves the normal equations (A·diag(w)·Aᵀ + diag(d))·x = b by Cholesky's
// method. It keeps its room from call to call, and is for one goroutine.
type Normal struct {
	machine        Machine
	n              int
	scaled, factor []float64
}

// NewNormal returns a Normal that works on m's threads.
func NewNormal(m Machine) *Normal { return &Normal{machine: m} }

// Factor prepares Solve for the float64 matrix a and positive w and d. An
// equation that rounding has made dependent on others is dropped, and its unknown
// comes out as 0.
func (f *Normal) Factor(a Matrix, w, d []float64) {
	f.n = a.Rows
	f.gram(a, w)
	floor := make([]float64, f.n)
	for i := range f.n {
		f.factor[i*f.n+i] += d[i]
		floor[i] = 0x1p-51 * f.factor[i*f.n+i]
	}
	for k := 0; k < f.n && f.machine.Err() == nil; k += factorTile {
		f.eliminate(span{k, min(k+factorTile, f.n)}, floor)
	}
}

// gram sets the lower triangle of the factor to A·diag(w)·Aᵀ.
func (f *Normal) gram(a Matrix, w []float64) {
	n, width := f.n, a.Cols
	scaled, out, roots := pages.Resize(&f.scaled, n*width), pages.Resize(&f.factor, n*n), make([]float64, width)
	for j := range roots {
		roots[j] = math.Sqrt(w[j])
	}
	f.machine.Each(n, func(i int) {
		for j, root := range roots {
			scaled[i*width+j] = a.F64[i*width+j] * root
		}
	})
	tiles := ceilDiv(n, gramTile)
	f.machine.Each(tiles*tiles, func(task int) {
		r, c := piece(task/tiles, gramTile, n), piece(task%tiles, gramTile, n)
		left, right, dst := scaled[r.from*width:], scaled[c.from*width:], out[r.from*n+c.from:]
		if r == c {
			blas.Dense.Dsyrk(cblas.Lower, cblas.NoTrans, r.len(), width, 1, left, width, 0, dst, n)
		} else if c.from < r.from {
			blas.Dense.Dgemm(cblas.NoTrans, cblas.Trans, r.len(), c.len(), width, 1, left, width, right, width, 0, dst, n)
		}
	})
}

// eliminate computes some columns of the factor from those to their left.
func (f *Normal) eliminate(c span, floor []float64) {
	n, l := f.n, f.factor
	eachBand := func(from int, do func(first, rows int)) {
		f.machine.Each(ceilDiv(n-from, 2*factorTile), func(task int) {
			r := piece(task, 2*factorTile, n-from)
			do(from+r.from, r.len())
		})
	}
	if c.from > 0 {
		eachBand(c.from, func(first, rows int) {
			blas.Dense.Dgemm(cblas.NoTrans, cblas.Trans, rows, c.len(), c.from, -1, l[first*n:], n, l[c.from*n:], n, 1, l[first*n+c.from:], n)
		})
	}
	for i := c.from; i < c.to; i++ {
		for j := c.from; j <= i; j++ {
			sum := l[i*n+j]
			for k := c.from; k < j; k++ {
				sum -= l[i*n+k] * l[j*n+k]
			}
			switch {
			case j < i:
				l[i*n+j] = sum / l[j*n+j]
			case sum > floor[i]:
				l[i*n+i] = math.Sqrt(sum)
			default:
				l[i*n+i] = 1e64
			}
		}
	}
	eachBand(c.to, func(first, rows int) {
		blas.Dense.Dtrsm(cblas.Right, cblas.Lower, cblas.Trans, cblas.NonUnit, rows, c.len(), 1, l[c.from*n+c.from:], n, l[first*n+c.from:], n)
	})
}

// Solve replaces b by x.
func (f *Normal) Solve(b []float64) {
	blas.Dense.Dtrsv(cblas.Lower, cblas.NoTrans, cblas.NonUnit, f.n, f.factor, f.n, b, 1)
	blas.Dense.Dtrsv(cblas.Lower, cblas.Trans, cblas.NonUnit, f.n, f.factor, f.n, b, 1)
}
