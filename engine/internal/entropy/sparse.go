package entropy

import (
	"cmp"
	"math"
	"slices"

	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/engine/internal/ldl"
)

// sparseRows holds B and Bᵀ as one symmetric matrix, the rows first and then the weights. It leaves out the
// value, which would fill B: the row of ones makes up for any constant.
type sparseRows struct {
	m               ldl.Matrix
	scales          []float64
	numbers         *ldl.Factor
	diagonal, whole []float64
}

func newSparseRows(run *core.Run, p core.Player, held, support []int) (rows, error) {
	lines, ok, err := run.Compressed()
	if !ok {
		return nil, cmp.Or(err, require(run, len(support), math.Inf(1)))
	}
	count, size := len(held)+1, len(held)+1+len(support)
	s := &sparseRows{scales: make([]float64, count), diagonal: make([]float64, size), whole: make([]float64, size)}
	place := [2][]int32{places(run.Size[p.Other()], held, 0), places(run.Size[p], support, count)}
	a, transposed, perPayoff := lines[p.Other()], lines[p], run.LossMap(p).Scale
	for r, i := range held {
		largest := 0.0
		for k := a.Start[i]; k < a.Start[i+1]; k++ {
			if place[1][a.Index[k]] >= 0 {
				largest = max(largest, math.Abs(perPayoff*a.Value(k)))
			}
		}
		if largest > 0 {
			s.scales[r] = 1 / largest
		}
	}
	s.m.Start = []int64{0}
	put := func(j int32, value float64) { s.m.Index, s.m.Values = append(s.m.Index, j), append(s.m.Values, value) }
	endRow := func() { s.m.Start = append(s.m.Start, int64(len(s.m.Index))) }
	for r, i := range held {
		for k := a.Start[i]; k < a.Start[i+1]; k++ {
			if j := place[1][a.Index[k]]; j >= 0 {
				put(j, perPayoff*a.Value(k)*s.scales[r])
			}
		}
		endRow()
	}
	for j := count; j < size; j++ {
		put(int32(j), 1)
	}
	endRow()
	for _, j := range support {
		for k := transposed.Start[j]; k < transposed.Start[j+1]; k++ {
			if r := place[0][transposed.Index[k]]; r >= 0 {
				put(r, perPayoff*transposed.Value(k)*s.scales[r])
			}
		}
		put(int32(len(held)), 1)
		endRow()
	}
	if err := require(run, len(support), ldl.OrderingBytes(s.m)); err != nil {
		return nil, err
	}
	order, err := ldl.MinimumDegree(run.Ctx, s.m)
	if err == nil {
		err = require(run, len(support), order.Bytes())
	}
	if err == nil {
		s.numbers, err = order.Factor(run.Reader())
	}
	return s, err
}

// places numbers the chosen ones of n from first on, and the others −1.
func places(n int, chosen []int, first int) []int32 {
	place := slices.Repeat([]int32{-1}, n)
	for k, i := range chosen {
		place[i] = int32(first + k)
	}
	return place
}

func (s *sparseRows) scale(row int) float64 { return s.scales[row] }

// product multiplies some rows of the matrix by a vector whose first entry belongs to the given column.
func (s *sparseRows) product(from, to, first int, v []float64) []float64 {
	out := make([]float64, to-from)
	for r := range out {
		for k := s.m.Start[from+r]; k < s.m.Start[from+r+1]; k++ {
			out[r] += s.m.Values[k] * v[int(s.m.Index[k])-first]
		}
	}
	return out
}

func (s *sparseRows) times(z []float64) []float64 {
	return s.product(0, len(s.scales), len(s.scales), z)
}

func (s *sparseRows) transposedTimes(prices []float64) []float64 {
	return s.product(len(s.scales), s.m.Size(), 0, prices)
}

// factor has a ridge that leaves some digits whichever pivot comes first.
func (s *sparseRows) factor(z, diagonal []float64) error {
	const ridge = 1e-11
	for r, own := range diagonal {
		largest := core.Resolution
		for k := s.m.Start[r]; k < s.m.Start[r+1]; k++ {
			largest = max(largest, s.m.Values[k]*s.m.Values[k]*z[int(s.m.Index[k])-len(diagonal)])
		}
		s.diagonal[r] = own + ridge*largest
	}
	for j, weight := range z {
		s.diagonal[len(diagonal)+j] = -1 / weight
	}
	return s.numbers.Compute(s.diagonal)
}

func (s *sparseRows) solve(right []float64) error {
	clear(s.whole[copy(s.whole, right):])
	err := s.numbers.Solve(s.whole, s.whole)
	copy(right, s.whole)
	return err
}

func (s *sparseRows) close() { s.numbers.Free() }
