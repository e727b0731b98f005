package interior

import (
	"math"
	"slices"

	"github.com/dgfast/dgfast/engine/internal/vec"
)

// mostSteps bounds the steps of GMRES, each of which keeps two vectors.
const mostSteps = 60

// minimiseResidual improves the solution by GMRES, on the residual that misfit measures. It is for near ties, whose
// true diagonal is far below the padded one. Plain refinement then takes only that share of the way in each round.
func (s *sparseSystem) minimiseResidual() error {
	n, m := len(s.solution), s.machine
	if !s.game.Memory.Affords(16 * mostSteps * float64(n)) {
		return nil
	}
	worst, first := s.misfit(s.solution), make([]float64, n)
	for i, rest := range s.residual {
		first[i] = rest / s.unit(i)
	}
	length := math.Sqrt(vec.Inner(m, first, first))
	if !(length > 0 && length < math.MaxFloat64) {
		return nil
	}
	basis, small := [][]float64{scaled(first, 1/length)}, leastSquares{right: []float64{length}}
	var moves [][]float64
	for len(moves) < mostSteps && small.residual() > inexact {
		move, image, column := slices.Clone(basis[len(moves)]), make([]float64, n), make([]float64, len(basis)+1)
		for i := range move {
			move[i] *= s.unit(i)
		}
		if err := s.factor.Solve(move, move); err != nil {
			return err
		}
		overRows(m, s.matrix.Start, func(from, to int) {
			for i := from; i < to; i++ {
				image[i] = s.product(i, move) / s.unit(i)
			}
		})
		for k, v := range basis {
			column[k] = vec.Inner(m, v, image)
			vec.AddScaled(image, -column[k], v)
		}
		length = math.Sqrt(vec.Inner(m, image, image))
		column[len(basis)] = length
		if !small.add(column) {
			break
		}
		moves, basis = append(moves, move), append(basis, scaled(image, 1/length))
	}
	copy(s.trial, s.solution)
	for k, weight := range small.solve() {
		vec.AddScaled(s.trial, weight, moves[k])
	}
	if s.misfit(s.trial) < worst {
		s.solution, s.trial = s.trial, s.solution
	}
	return nil
}

func scaled(v []float64, factor float64) []float64 {
	for i := range v {
		v[i] *= factor
	}
	return v
}

// leastSquares is GMRES's small problem, which Givens rotations keep triangular.
type leastSquares struct {
	columns        [][]float64
	cosines, sines []float64
	right          []float64
}

func (l *leastSquares) residual() float64 { return math.Abs(l.right[len(l.columns)]) }

// add takes the next column of the Hessenberg matrix, and reports false if it is of no use.
func (l *leastSquares) add(column []float64) bool {
	last := len(l.columns)
	for k, cos := range l.cosines {
		sin := l.sines[k]
		column[k], column[k+1] = cos*column[k]+sin*column[k+1], cos*column[k+1]-sin*column[k]
	}
	length := math.Hypot(column[last], column[last+1])
	if !(length > 0 && length < math.MaxFloat64) {
		return false
	}
	cos, sin := column[last]/length, column[last+1]/length
	column[last] = length
	l.columns, l.cosines, l.sines = append(l.columns, column), append(l.cosines, cos), append(l.sines, sin)
	l.right = append(l.right, -sin*l.right[last])
	l.right[last] *= cos
	return true
}

func (l *leastSquares) solve() []float64 {
	weights := slices.Clone(l.right[:len(l.columns)])
	for k, column := range slices.Backward(l.columns) {
		weights[k] /= column[k]
		vec.AddScaled(weights[:k], -weights[k], column)
	}
	return weights
}
