package game

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/dgfast/dgfast/kernels"
)

// FromFactors returns the game R = UVᵀ, where u holds rows×rank entries and v
// holds cols×rank, both row by row. It copies the factors and never forms R, so
// a scan costs (rows + cols)·rank.
func FromFactors(rows, cols, rank int, u, v []float64) (Game, error) {
	if err := checkShape(rows, cols); err != nil {
		return nil, err
	}
	if rank < 1 || rank > len(u) || len(u) != rows*rank || len(v) != cols*rank {
		return nil, fmt.Errorf("factors of %d and %d entries do not make a %d×%d game of rank %d", len(u), len(v), rows, cols, rank)
	}
	var factors [2]kernels.Matrix
	bound := float64(rank)
	for side, data := range [][]float64{u, v} {
		n, largest := len(data)/rank, 0.0
		byColumn := kernels.Alloc[float64](len(data))
		for at, a := range data {
			if !finite(a) {
				return nil, fmt.Errorf("factor %c, entry (%d, %d): %v is not a finite number", "UV"[side], at/rank, at%rank, a)
			}
			byColumn[at%rank*n+at/rank], largest = a, max(largest, math.Abs(a))
		}
		factors[side], bound = kernels.MatrixOf(rank, n, byColumn), bound*largest
	}
	if !finite(bound) {
		return nil, errors.New("the factors are so large that their product may overflow")
	}
	return newFactored(factors[0], factors[1]), nil
}

// factored keeps Uᵀ and Vᵀ, so that the long side of each is contiguous.
type factored struct {
	computed[float64]
	ut, vt kernels.Matrix
}

func newFactored(ut, vt kernels.Matrix) factored {
	const affordable = 1 << 28 // multiplications
	return factored{ut: ut, vt: vt, computed: computed[float64]{
		rows: ut.Cols, cols: vt.Cols, row: factorLine(ut, vt), col: factorLine(vt, ut),
		wholeLines: true,
		surveyAll:  float64(ut.Cols)*float64(vt.Cols)*float64(ut.Rows) <= affordable,
	}}
}

func (f factored) window(from, to int) storable {
	var data []float64
	for line := range slices.Chunk(f.ut.F64, f.ut.Cols) {
		data = append(data, line[from:to]...)
	}
	part := newFactored(kernels.MatrixOf(f.ut.Rows, to-from, data), f.vt)
	part.surveyAll = f.surveyAll
	return part
}

func factorLine(own, other kernels.Matrix) lineFunc[float64] {
	return func(m *kernels.Machine, i, _ int, dst []float64) error {
		weights := make([]float64, own.Rows)
		for r := range weights {
			weights[r] = own.At(r, i)
		}
		clear(dst)
		m.Accumulate(kernels.Block{Matrix: other}, kernels.Products{X: weights, RTX: dst}, nil)
		return nil
	}
}

// Scan goes through the factors, and counts their entries as read. Under a
// shift it makes the payoffs instead, since the factors cannot be shifted
// without losing the digits that the shift is there to keep.
func (f factored) Scan(m *kernels.Machine, scale kernels.Affine, p kernels.Products) (read int64, err error) {
	const worthShifting = 1e4
	if math.Abs(scale.Shift*scale.Scale) > worthShifting {
		return f.computed.Scan(m, scale, p)
	}
	if p.Y != nil {
		read += throughFactors(m, f.vt, f.ut, scale, p.Y, p.RY)
	}
	if p.X != nil {
		read += throughFactors(m, f.ut, f.vt, scale, p.X, p.RTX)
	}
	return read, m.Err()
}

func throughFactors(m *kernels.Machine, first, second kernels.Matrix, f kernels.Affine, in, out []float64) int64 {
	middle := make([]float64, first.Rows)
	read := m.Scan(kernels.Block{Matrix: first}, kernels.Products{Y: in, RY: middle})
	read += m.Scan(kernels.Block{Matrix: second}, kernels.Products{X: middle, RTX: out})
	f.Shift *= floats.Sum(in)
	for i, a := range out {
		out[i] = f.Apply(a)
	}
	return read
}
