package polytope

import (
	"math"

	"github.com/dgfast/dgfast/engine/internal/vec"
)

// normal is the lower triangle of A·diag(w)·Aᵀ, for a Set's rows A.
type normal struct {
	set  *Set
	rows [][]float64
}

func newNormal(s *Set) normal {
	n := normal{s, make([][]float64, len(s.Rows))}
	for r := range n.rows {
		n.rows[r] = make([]float64, r+1)
	}
	return n
}

// add raises w[i].
func (n normal) add(i int, by float64) {
	rows, values := n.set.column(i)
	for k, r := range rows {
		for l, other := range rows[:k+1] {
			n.rows[r][other] += by * values[k] * values[l]
		}
	}
}

// solve takes the system on the active rows, which are in order, and leaves 0 in the others. Rows may depend
// on each other or have no weight in play, so the diagonal is raised by a small share of itself and of a typical w.
func (n normal) solve(active []int, right []float64, typical float64) []float64 {
	const ridge = 1e-11
	factor, y := make([][]float64, len(active)), make([]float64, len(active))
	for k, r := range active {
		row := make([]float64, k+1)
		for l := range k {
			row[l] = (n.rows[r][active[l]] - vec.Dot(row[:l], factor[l])) / factor[l][l]
		}
		row[k] = math.Sqrt(max(n.rows[r][r]-vec.Dot(row[:k], row), 0) + ridge*(math.Abs(n.rows[r][r])+typical))
		factor[k], y[k] = row, (right[r]-vec.Dot(row[:k], y))/row[k]
	}
	x := make([]float64, len(right))
	for k := len(active) - 1; k >= 0; k-- {
		x[active[k]] = y[k] / factor[k][k]
		vec.AddScaled(y[:k], -x[active[k]], factor[k])
	}
	return x
}

// Fit returns the multipliers of the equations among the rows whose charges come nearest to v, by weighted least squares.
func (s *Set) Fit(v, weights []float64) []float64 {
	n, right, typical := newNormal(s), make([]float64, len(s.Rows)), 0.0
	var equations []int
	for r, row := range s.Rows {
		if row.Lower == row.Upper {
			equations = append(equations, r)
		}
	}
	for i, w := range weights {
		n.add(i, w)
		rows, values := s.column(i)
		for k, r := range rows {
			right[r] += values[k] * w * v[i]
		}
		typical = max(typical, w)
	}
	return n.solve(equations, right, typical)
}
