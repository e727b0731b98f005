// Package polytope maximises over, and projects onto, the vectors that have a given sum, lie in a box and meet
// some linear constraints. It suits many weights and few constraints, and knows nothing of games.
package polytope

import (
	"math"
	"slices"

	"github.com/dgfast/dgfast/engine/internal/vec"
	"github.com/dgfast/dgfast/kernels"
)

// Tolerance is the share of the total by which a row may be off, where the rows are so tight that rounding leaves nothing better.
const Tolerance = 1e-10

// Row is the constraint Lower ≤ Σ Values[k]·z[Index[k]] ≤ Upper. Either bound may be infinite.
type Row struct {
	Index        []int32
	Values       []float64 // of a size of at most 1
	Lower, Upper float64
}

// Set is the z with Low ≤ z ≤ High that meet its Rows. It never changes.
type Set struct {
	Low, High []float64
	// Rows starts with the sum of all weights, which is an equation.
	Rows []Row

	byRow, byColumn kernels.Sparse
	dense           kernels.Block // the same rows, if most of their coefficients are not 0
	unitBox         bool          // all weights lie between 0 and 1
}

// New keeps its arguments. The box must lie between 0 and 1.
func New(total float64, low, high []float64, rows []Row) *Set {
	n := len(low)
	sum := Row{make([]int32, n), slices.Repeat([]float64{1}, n), total, total}
	for i := range sum.Index {
		sum.Index[i] = int32(i)
	}
	s := &Set{Low: low, High: high, Rows: append([]Row{sum}, rows...)}
	a, t := kernels.Sparse{Rows: len(s.Rows), Cols: n, Start: []int64{0}}, kernels.Sparse{Rows: n, Cols: len(s.Rows), Start: make([]int64, n+1)}
	for _, row := range s.Rows {
		a.Index, a.F64 = append(a.Index, row.Index...), append(a.F64, row.Values...)
		a.Start = append(a.Start, int64(len(a.Index)))
	}
	for _, i := range a.Index {
		t.Start[i+1]++
	}
	for i := range n {
		t.Start[i+1] += t.Start[i]
	}
	t.Index, t.F64 = make([]int32, len(a.Index)), make([]float64, len(a.Index))
	next := slices.Clone(t.Start)
	for r, row := range s.Rows {
		for k, i := range row.Index {
			t.Index[next[i]], t.F64[next[i]] = int32(r), row.Values[k]
			next[i]++
		}
	}
	s.byRow, s.byColumn, s.unitBox = a, t, slices.Max(low) == 0 && slices.Min(high) == 1
	if 2*len(a.Index) > a.Rows*n {
		s.dense.Matrix = kernels.MatrixOf(a.Rows, n, make([]float64, a.Rows*n))
		for r, row := range s.Rows {
			for k, i := range row.Index {
				s.dense.Matrix.F64[r*n+int(i)] = row.Values[k]
			}
		}
	}
	return s
}

// Total is the sum of the weights.
func (s *Set) Total() float64 { return s.Rows[0].Upper }

// Entries counts the coefficients of all rows.
func (s *Set) Entries() int { return len(s.byRow.Index) }

// Restrict returns the set on some of the weights, with all others at 0.
func (s *Set) Restrict(kept []int) *Set {
	low, high, rows := make([]float64, len(kept)), make([]float64, len(kept)), make([]Row, len(s.Rows))
	for r, row := range s.Rows {
		rows[r].Lower, rows[r].Upper = row.Lower, row.Upper
	}
	for k, i := range kept {
		low[k], high[k] = s.Low[i], s.High[i]
		index, values := s.column(i)
		for e, r := range index {
			rows[r].Index, rows[r].Values = append(rows[r].Index, int32(k)), append(rows[r].Values, values[e])
		}
	}
	return New(s.Total(), low, high, rows[1:])
}

func (s *Set) column(i int) (rows []int32, values []float64) {
	from, to := s.byColumn.Start[i], s.byColumn.Start[i+1]
	return s.byColumn.Index[from:to], s.byColumn.F64[from:to]
}

// Charges sets out to what each weight costs at the given prices of the rows.
func (s *Set) Charges(m *kernels.Machine, prices, out []float64) {
	if s.dense.Matrix.F64 != nil {
		m.Scan(s.dense, kernels.Products{X: prices, RTX: out})
	} else {
		m.Multiply(s.byColumn, kernels.Affine{}, prices, out)
	}
}

// sums sets out to the rows' sums at z.
func (s *Set) sums(m *kernels.Machine, z, out []float64) {
	if s.dense.Matrix.F64 != nil {
		m.Scan(s.dense, kernels.Products{Y: z, RY: out})
	} else {
		m.Multiply(s.byRow, kernels.Affine{}, z, out)
	}
}

// Sum returns the row's sum at z, with twice the digits.
func (r Row) Sum(z []float64) (sum vec.Twofold) {
	for k, i := range r.Index {
		if z[i] != 0 {
			sum = sum.Plus(vec.Twofold{High: z[i]}.Times(r.Values[k]))
		}
	}
	return sum
}

// Excess returns how far the row's sum at z lies above its upper bound, or with a minus below its lower one.
func (r Row) Excess(z []float64) float64 {
	sum := r.Sum(z)
	return max(sum.High-r.Upper+sum.Low, 0) + min(sum.High-r.Lower+sum.Low, 0)
}

// Bound returns the bound that a price refers to: the upper one for a price above 0, and the lower for one below.
func (r Row) Bound(price float64) float64 {
	switch {
	case price > 0:
		return r.Upper
	case price < 0:
		return r.Lower
	}
	return 0
}

// Admits reports whether the price refers to a bound that the row has.
func (r Row) Admits(price float64) bool { return !math.IsInf(r.Bound(price), 0) }

// Threshold fills the box up to the total, from the largest gains down, and returns the gain at which that ends.
func (s *Set) Threshold(selector *kernels.Selector, gain []float64) float64 {
	if s.unitBox {
		return selector.Kth(gain, min(int(math.Ceil(s.Total())), len(gain)))
	}
	points, need := make([]breakpoint, len(gain)), s.Total()
	for i, g := range gain {
		points[i] = breakpoint{-g, s.High[i] - s.Low[i], i}
		need -= s.Low[i]
	}
	return -points[min(crossing(points, need), len(points)-1)].at
}

// breakpoint is where a weight changes from one bound to the other, and how much that adds to a sum.
type breakpoint struct {
	at, adds float64
	weight   int
}

// crossing moves the earliest points to the front, and returns the place of the one with which they add up to
// need. That is len(points) if all together fall short. It takes expected linear time.
func crossing(points []breakpoint, need float64) int {
	from, to := 0, len(points)
	for from < to {
		_, share := math.Modf(float64(from+3*to) * math.Phi) // follows no pattern that the points might have
		pivot := points[from+int(share*float64(to-from))].at
		less, more, before := from, to, 0.0
		for k := from; k < more; {
			switch p := points[k]; {
			case p.at < pivot:
				points[k], points[less] = points[less], p
				less, k, before = less+1, k+1, before+p.adds
			case p.at > pivot:
				more--
				points[k], points[more] = points[more], p
			default:
				k++
			}
		}
		if before >= need && less > from {
			to = less
			continue
		}
		need -= before
		for k := less; k < more; k++ {
			need -= points[k].adds
			if need <= 0 {
				return k
			}
		}
		from = more
	}
	if from < len(points) { // the sums were taken in two orders, and differ by rounding
		return from - 1
	}
	return from
}
