package compress

import (
	"math"
	"math/rand/v2"

	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/engine/internal/vec"
	"github.com/dgfast/dgfast/kernels"
)

// dimensions is the length of a sketch. It keeps a distance to about a tenth.
const dimensions = 64

// point is the sketch of a row or a column: lines that are alike have points that are close.
type point [dimensions]float32

func (p *point) distance(q *point) float32 {
	var a, b, c, d float32
	for k := 0; k < dimensions; k += 4 {
		s, t, u, v := p[k]-q[k], p[k+1]-q[k+1], p[k+2]-q[k+2], p[k+3]-q[k+3]
		a, b, c, d = a+s*s, b+t*t, c+u*u, d+v*v
	}
	return (a + b) + (c + d)
}

// sketch reads a once, and returns the points of its rows and columns. Entry k of a line is added, with a random weight,
// to dimension k mod 64. Each dimension's weights sum to 0 and the points have a length of 1, so a line's
// own offset and unit do not count. They hardly change the rank of a block either.
func sketch(m *kernels.Machine, a Matrix) (points [2][]point, err error) {
	rows, cols := a.Size[rowSide], a.Size[colSide]
	all, rowWeights, colWeights := core.All(a.Size), weights(rows), weights(cols)
	rowSums, colSums := kernels.Alloc[float64](rows*dimensions), kernels.Alloc[float64](dimensions*cols)
	err = m.Try(dimensions, func(d int) error {
		row := make([]float64, cols)
		for i := d; i < rows && m.Err() == nil; i += dimensions {
			if err := a.Read(all[rowSide][i:i+1], all[colSide], row); err != nil {
				return err
			}
			addRow(row, colWeights, (*[dimensions]float64)(rowSums[i*dimensions:]), rowWeights[i], colSums[d*cols:])
		}
		return nil
	})
	return [2][]point{unitPoints(rows, rowSums, dimensions, 1), unitPoints(cols, colSums, 1, cols)}, err
}

// addRow adds a row to its own sketch, and to one dimension of the columns'.
func addRow(row, colWeights []float64, own *[dimensions]float64, weight float64, colSums []float64) {
	colWeights, colSums = colWeights[:len(row)], colSums[:len(row)]
	for j, a := range row {
		own[j&(dimensions-1)] += a * colWeights[j]
		colSums[j] += a * weight
	}
}

// weights returns n random weights, few of them near 0. In each dimension their signs come in opposite pairs.
func weights(n int) []float64 {
	rng, all := rand.New(rand.NewPCG(1, 2)), make([]float64, n)
	for d := range min(n, dimensions) {
		own, sum := rng.Perm((n-d+dimensions-1)/dimensions), 0.0
		for k, turn := range own {
			all[d+k*dimensions] = float64(1-turn%2*2) * (0.75 + rng.Float64()/2)
			sum += all[d+k*dimensions]
		}
		for k := d; k < n; k += dimensions {
			all[k] -= sum / float64(len(own))
		}
	}
	return all
}

// unitPoints scales the n sketches in sums to a length of 1. One that is only rounding stays near 0.
func unitPoints(n int, sums []float64, pointStride, dimensionStride int) []point {
	const rounding = 1e-6
	const grain = 1 // adding and subtracting it rounds tiny entries to 0, since subnormal squares are slow
	points, lengths := make([]point, n), make([]float64, n)
	for i := range lengths {
		for d := range dimensions {
			a := sums[i*pointStride+d*dimensionStride]
			lengths[i] += a * a
		}
		lengths[i] = math.Sqrt(lengths[i])
	}
	least := rounding * vec.Sum(lengths) / float64(n)
	for i := 0; i < n && least > 0; i++ {
		for d := range dimensions {
			points[i][d] = float32(sums[i*pointStride+d*dimensionStride]/max(lengths[i], least) + grain - grain)
		}
	}
	return points
}
