package game

import (
	"cmp"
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
	g, flipped := untransposed(g)
	if t, isTree := g.(tree); isTree {
		g = t.compressed
	}
	s, ok := g.(compressed)
	if flipped {
		return s.byColumn, ok
	}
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
		if sysmem.CheckMore("bands", 4*kernels.BandBytes(c.byRow)+sysmem.SolveBytes(c.Size()), 0) != nil {
			return
		}
		forms := [2]kernels.Sparse{c.byRow, c.byColumn}
		c.eachSide(m, func(side int) { c.bands.sides[side] = m.Bands(forms[side], forms[1-side]) })
	})
	return c.bands.sides
}

// eachSide works on both forms, side by side if they are large enough to repay a fork.
func (c compressed) eachSide(m *kernels.Machine, do func(side int)) {
	if c.Nonzeros() >= pieceEntries {
		m.Each(2, do)
		return
	}
	do(0)
	do(1)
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
	if p.X != nil && p.Y != nil {
		c.multiplyBoth(m, f, p)
		return 2 * c.Nonzeros(), m.Err()
	}
	for side, v := range [2][]float64{p.Y, p.X} {
		if v != nil {
			c.multiply(m, f, p, side)
			read += c.Nonzeros()
		}
	}
	return read, m.Err()
}

func (c compressed) multiplyBoth(m *kernels.Machine, f kernels.Affine, p kernels.Products) {
	c.band(m) // before the fork, so that no thread idles while it waits for them
	c.eachSide(m, func(side int) { c.multiply(m, f, p, side) })
}

// multiply finds Ry on side 0, and Rᵀx on side 1.
func (c compressed) multiply(m *kernels.Machine, f kernels.Affine, p kernels.Products, side int) {
	if side == 1 {
		p = p.Transposed()
	}
	if bands := c.band(m)[side]; bands != nil && f.Shift == 0 {
		bands.Multiply(m, cmp.Or(f.Scale, 1), p.Y, p.RY)
	} else {
		m.Multiply([2]kernels.Sparse{c.byRow, c.byColumn}[side], f, p.Y, p.RY)
	}
}

func (c compressed) Survey(m *kernels.Machine) (Survey, error) {
	rows, cols := c.Size()
	all := extremesOf(m, c.byRow.F32).Union(extremesOf(m, c.byRow.F64))
	if c.Nonzeros() < int64(rows)*int64(cols) {
		all = all.Union(kernels.Extremes{})
	}
	p := uniformProducts(m, rows, cols)
	read, err := c.Scan(m, kernels.Affine{}, p)
	return Survey{Min: all.Min, Max: all.Max, Exact: true, RowMeans: p.RY, ColMeans: p.RTX, Read: read + c.Nonzeros()}, err
}

func extremesOf[T kernels.Float](m *kernels.Machine, values []T) kernels.Extremes {
	list, all := pieces(len(values)), kernels.NoExtremes()
	found := make([]kernels.Extremes, list.count())
	list.each(m, func(piece, from, to int) {
		e := kernels.NoExtremes()
		for _, v := range values[from:to] {
			if a := float64(v); a < e.Min || a > e.Max {
				e.Min, e.Max = min(e.Min, a), max(e.Max, a)
			}
		}
		found[piece] = e
	})
	for _, e := range found {
		all = all.Union(e)
	}
	return all
}

func (c compressed) Deviation(m *kernels.Machine, f kernels.Affine, x, y []float64, centre float64) (float64, error) {
	return m.Deviation(c.byRow, f, x, y, centre), m.Err()
}

// Restrict keeps the part sparse.
func (c compressed) Restrict(m *kernels.Machine, part Part) (Game, error) {
	place := slices.Repeat([]int32{-1}, c.byRow.Cols)
	for k, j := range part.Cols {
		place[j] = int32(k)
	}
	whole, a := c.byRow, kernels.Sparse{Rows: len(part.Rows), Cols: len(part.Cols), Start: make([]int64, len(part.Rows)+1)}
	tasks := pieces(a.Rows * (1 + len(whole.Index)/max(whole.Rows, 1))).count()
	eachRow := func(do func(r int, from, to int64)) {
		m.Each(tasks, func(task int) {
			for r, end := evenPart(task, tasks, a.Rows); r < end; r++ {
				do(r, whole.Start[part.Rows[r]], whole.Start[part.Rows[r]+1])
			}
		})
	}
	eachRow(func(r int, from, to int64) {
		var kept int64
		for _, j := range whole.Index[from:to] {
			if place[j] >= 0 {
				kept++
			}
		}
		a.Start[r+1] = kept
	})
	for r := range a.Rows {
		a.Start[r+1] += a.Start[r]
	}
	s := &sorter{m: m}
	defer s.free()
	a.Index, a.F64 = s.take(int(a.Start[a.Rows]))
	eachRow(func(r int, from, to int64) {
		for k, at := from, a.Start[r]; k < to; k++ {
			if j := place[whole.Index[k]]; j >= 0 {
				a.Index[at], a.F64[at] = j, whole.Value(k)
				at++
			}
		}
	})
	return newCompressed(a, s.transpose(a, true)), m.Err()
}
