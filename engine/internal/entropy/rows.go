package entropy

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/engine/internal/ldl"
	"github.com/dgfast/dgfast/engine/internal/vec"
	"github.com/dgfast/dgfast/kernels"
)

// denseRows holds the losses less the value.
type denseRows struct {
	machine *kernels.Machine
	b       kernels.Matrix
	normal  *kernels.Normal
}

func require(run *core.Run, weights int, bytes float64) error {
	return run.Memory.Require(fmt.Sprintf("choosing among equilibria on %d strategies", weights), bytes)
}

// newDenseRows also sets scales, which take a loss to each row's unit.
func newDenseRows(run *core.Run, p core.Player, held, support []int, scales []float64, value, tie float64) (rows, error) {
	count, n := len(held)+1, len(support)
	if err := require(run, n, 8*float64(count)*float64(2*n+count)); err != nil {
		return nil, err
	}
	d := &denseRows{run.Machine, kernels.MatrixOf(count, n, kernels.Alloc[float64](count*n)), run.Reader().NewNormal()}
	if err := core.Gather(&run.View, p, held, support, d.b.F64); err != nil {
		return nil, err
	}
	for r := range held {
		row := d.b.F64[r*n:][:n]
		unit := max(slices.Max(row)-value, value-slices.Min(row))
		if unit <= 10*tie { // the row differs from the value only by rounding, so it is no constraint
			clear(row)
			continue
		}
		scales[r] = 1 / unit
		for k := range row {
			row[k] = (row[k] - value) / unit
		}
	}
	copy(d.b.F64[len(held)*n:], slices.Repeat([]float64{1}, n))
	return d, nil
}

func (d *denseRows) times(z []float64) []float64 {
	out := make([]float64, d.b.Rows)
	d.machine.Scan(kernels.Block{Matrix: d.b}, kernels.Products{Y: z, RY: out})
	return out
}

func (d *denseRows) transposedTimes(prices []float64) []float64 {
	out := make([]float64, d.b.Cols)
	d.machine.Scan(kernels.Block{Matrix: d.b}, kernels.Products{X: prices, RTX: out})
	return out
}

func (d *denseRows) factor(z, diagonal []float64) error {
	const ridge = 1e-15
	for r := range diagonal {
		diagonal[r] += ridge
	}
	d.normal.Factor(d.b, z, diagonal)
	return nil
}

func (d *denseRows) solve(right []float64) error {
	d.normal.Solve(right)
	return nil
}

func (d *denseRows) close() { kernels.Release(d.b.F64) }

// sparseRows holds B and Bᵀ as one symmetric matrix, the rows first and then the weights. It leaves out the
// value, which would fill B: the row of ones makes up for any constant.
type sparseRows struct {
	m               ldl.Matrix
	scales          []float64
	numbers         *ldl.Factor
	diagonal, whole []float64
}

func newSparseRows(run *core.Run, p core.Player, held, support []int, scales []float64) (rows, error) {
	lines, ok, err := run.Compressed()
	if !ok {
		return nil, cmp.Or(err, require(run, len(support), math.Inf(1)))
	}
	count, size := len(held)+1, len(held)+1+len(support)
	s := &sparseRows{scales: scales, diagonal: make([]float64, size), whole: make([]float64, size)}
	place := [2][]int32{places(run.Size[p.Other()], held, 0), places(run.Size[p], support, count)}
	a, transposed, perPayoff := lines[p.Other()], lines[p], run.LossMap(p).Scale
	s.m.Start = []int64{0}
	put := func(j int32, value float64) { s.m.Index, s.m.Values = append(s.m.Index, j), append(s.m.Values, value) }
	endRow := func() { s.m.Start = append(s.m.Start, int64(len(s.m.Index))) }
	for r, i := range held {
		largest := 0.0
		for k := a.Start[i]; k < a.Start[i+1]; k++ {
			if j := place[1][a.Index[k]]; j >= 0 {
				put(j, perPayoff*a.Value(k))
				largest = max(largest, math.Abs(perPayoff*a.Value(k)))
			}
		}
		if largest > 0 {
			s.scales[r] = 1 / largest
		}
		vec.Scale(s.m.Values[s.m.Start[r]:], s.scales[r])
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

// factor adds a ridge to the diagonal, so that some digits survive in any order of pivots.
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
