package game

import (
	"cmp"
	"math"
	"slices"
	"sync"

	"github.com/dgfast/dgfast/engine/internal/sysmem"
	"github.com/dgfast/dgfast/kernels"
)

// Sparse is a Game that holds only its nonzero payoffs, so that a solver must not
// read it by whole rows.
type Sparse interface {
	Game
	// Nonzeros counts the payoffs that it holds.
	Nonzeros() int64
	// Deviation returns xᵀ|f(R) − centre|y, for two strategies.
	Deviation(m *kernels.Machine, f kernels.Affine, x, y []float64, centre float64) (float64, error)
}

// AsSparse returns g as a Sparse game, if it is one or the transpose of one.
func AsSparse(g Game) (Sparse, bool) {
	if t, flipped := g.(transposed); flipped {
		inner, ok := t.inner.(Sparse)
		return transposedSparse{t, inner}, ok
	}
	s, ok := g.(Sparse)
	return s, ok
}

type transposedSparse struct {
	transposed
	sparse Sparse
}

func (t transposedSparse) Nonzeros() int64 { return t.sparse.Nonzeros() }

func (t transposedSparse) Deviation(m *kernels.Machine, f kernels.Affine, x, y []float64, centre float64) (float64, error) {
	return t.sparse.Deviation(m, f, y, x, centre)
}

// Compressed returns the rows of a sparse game that this package has built, with
// increasing columns in each. For any other game, ok is false.
func Compressed(g Game) (a kernels.Sparse, ok bool) {
	if t, flipped := g.(transposed); flipped {
		s, ok := t.inner.(compressed)
		return s.byColumn, ok
	}
	s, ok := g.(compressed)
	return s.byRow, ok
}

// compressed holds R and Rᵀ by compressed rows, so that both products only gather.
type compressed struct {
	byRow, byColumn kernels.Sparse
	bands           *banded
}

// banded is a second, faster form of R and Rᵀ. It is made at the first scan, if there is room.
type banded struct {
	once  sync.Once
	sides [2]*kernels.Bands
}

func newCompressed(byRow, byColumn kernels.Sparse) compressed {
	return compressed{byRow, byColumn, new(banded)}
}

func (c compressed) band(m *kernels.Machine) [2]*kernels.Bands {
	m.Once(&c.bands.once, func(m *kernels.Machine) {
		if sysmem.Check("bands", 4*kernels.BandBytes(c.byRow)+sysmem.SolveBytes(c.Size()), 0) != nil {
			return
		}
		forms := [2]kernels.Sparse{c.byRow, c.byColumn}
		m.Each(2, func(side int) { c.bands.sides[side] = kernels.NewBands(forms[side], forms[1-side]) })
	})
	return c.bands.sides
}

func (c compressed) Size() (rows, cols int) { return c.byRow.Rows, c.byRow.Cols }

func (c compressed) Nonzeros() int64 { return int64(len(c.byRow.Index)) }

func (c compressed) Rows(m *kernels.Machine, which []int, buf *kernels.Buffer) (kernels.Block, error) {
	a := c.byRow
	lines := buf.Matrix(len(which), a.Cols, kernels.Matrix{F32: a.F32}.EntryBytes())
	m.Each(len(which), func(r int) {
		from, to := a.Start[which[r]], a.Start[which[r]+1]
		if a.F32 != nil {
			expand(lines.F32[r*a.Cols:][:a.Cols], a.Index[from:to], a.F32[from:to])
		} else {
			expand(lines.F64[r*a.Cols:][:a.Cols], a.Index[from:to], a.F64[from:to])
		}
	})
	return kernels.Block{Matrix: lines}, m.Err()
}

func expand[T kernels.Float](line []T, index []int32, values []T) {
	clear(line)
	for k, j := range index {
		line[j] = values[k]
	}
}

func (c compressed) Cols(m *kernels.Machine, which []int, buf *kernels.Buffer) (kernels.Block, error) {
	return compressed{byRow: c.byColumn}.Rows(m, which, buf)
}

func (c compressed) Scan(m *kernels.Machine, f kernels.Affine, p kernels.Products) (read int64, err error) {
	for side, v := range [2][2][]float64{{p.Y, p.RY}, {p.X, p.RTX}} {
		if v[0] == nil {
			continue
		}
		if bands := c.band(m)[side]; bands != nil && f.Shift == 0 {
			bands.Multiply(m, cmp.Or(f.Scale, 1), v[0], v[1])
		} else {
			m.Multiply([2]kernels.Sparse{c.byRow, c.byColumn}[side], f, v[0], v[1])
		}
		read += c.Nonzeros()
	}
	return read, m.Err()
}

func (c compressed) Survey(m *kernels.Machine) (Survey, error) {
	rows, cols := c.Size()
	s := Survey{Min: math.Inf(1), Max: math.Inf(-1), Exact: true}
	if c.Nonzeros() < int64(rows)*int64(cols) {
		s.Min, s.Max = 0, 0
	}
	for k := range c.Nonzeros() {
		if a := c.byRow.Value(k); a < s.Min || a > s.Max {
			s.Min, s.Max = min(s.Min, a), max(s.Max, a)
		}
	}
	p := uniformProducts(rows, cols)
	read, err := c.Scan(m, kernels.Affine{}, p)
	s.RowMeans, s.ColMeans, s.Read = p.RY, p.RTX, read+c.Nonzeros()
	return s, err
}

func (c compressed) Deviation(m *kernels.Machine, f kernels.Affine, x, y []float64, centre float64) (float64, error) {
	return m.Deviation(c.byRow, f, x, y, centre), m.Err()
}

// Restrict keeps the part sparse.
func (c compressed) Restrict(_ *kernels.Machine, part Part) (Game, error) {
	place := slices.Repeat([]int32{-1}, c.byRow.Cols)
	for k, j := range part.Cols {
		place[j] = int32(k)
	}
	a := kernels.Sparse{Rows: len(part.Rows), Cols: len(part.Cols), Start: make([]int64, 1, len(part.Rows)+1)}
	for _, i := range part.Rows {
		for k := c.byRow.Start[i]; k < c.byRow.Start[i+1]; k++ {
			if j := place[c.byRow.Index[k]]; j >= 0 {
				a.Index, a.F64 = append(a.Index, j), append(a.F64, c.byRow.Value(k))
			}
		}
		a.Start = append(a.Start, int64(len(a.Index)))
	}
	return newCompressed(a, transpose(a)), nil
}
