package game

import (
	"slices"

	"github.com/dgfast/dgfast/internal/resident"
	"github.com/dgfast/dgfast/kernels"
)

// Part lists some rows and some columns, each in increasing order.
type Part struct{ Rows, Cols []int }

// Restricter is a Game that can restrict itself better than through its rows: one
// that is sparse, or spread over machines.
type Restricter interface {
	Restrict(m *kernels.Machine, part Part) (Game, error)
}

// Restrict returns the game on a part of g, with exactly g's payoffs. Unless g is
// a [Restricter], they are copied if copied holds, and otherwise read through g. A part of
// a tree's sequences is no tree: it has only the payoffs, and is not for solving.
func Restrict(m *kernels.Machine, g Game, part Part, copied bool) (Game, error) {
	switch own := g.(type) {
	case transposed:
		inner, err := Restrict(m, own.inner, Part{part.Cols, part.Rows}, copied)
		if err != nil {
			return nil, swapped(err)
		}
		return Transpose(inner), nil
	case Restricter:
		return own.Restrict(m, part)
	}
	if !copied {
		return view{g, part}, nil
	}
	var a kernels.Matrix
	err := eachBand(m, g, part.Rows, len(part.Cols), func(first int, band kernels.Block) {
		if size := len(part.Rows) * len(part.Cols); first == 0 && band.Matrix.F32 != nil {
			a = kernels.MatrixOf(len(part.Rows), len(part.Cols), kernels.Alloc[float32](size))
		} else if first == 0 {
			a = kernels.MatrixOf(len(part.Rows), len(part.Cols), kernels.Alloc[float64](size))
		}
		pickColumns(m, a, first, band, part.Cols)
	})
	return stored{a}, err
}

// bandHeight is how many rows of the given length to read at once for a copy of so many entries.
// Each thread wants a few, but a band of float64 must stay small beside a copy in bytes.
func bandHeight(threads, length, copied int) int {
	const bandEntries, fewestRows, rowsPerThread, copyShare = 1 << 22, 8, 4, 128
	return max(fewestRows, resident.Scratch(bandEntries, 8)/length, min(rowsPerThread*threads, copied/copyShare/length))
}

// eachBand hands do the listed rows, a few at a time, with the place of the first. Of each, do keeps width entries.
func eachBand(m *kernels.Machine, g Game, rows []int, width int, do func(first int, band kernels.Block)) error {
	_, cols := g.Size()
	height := bandHeight(m.Threads(), cols, len(rows)*width)
	if _, inPlace := g.(stored); inPlace {
		height = len(rows)
	}
	var buf kernels.Buffer
	for first := 0; first < len(rows) && m.Err() == nil; first += height {
		band, err := g.Rows(m, rows[first:min(first+height, len(rows))], &buf)
		if err != nil {
			return err
		}
		do(first, band)
	}
	return m.Err()
}

// pickColumns copies some columns of band into dst, from row first on.
func pickColumns(m *kernels.Machine, dst kernels.Matrix, first int, band kernels.Block, cols []int) {
	if dst.F32 != nil {
		kernels.GatherRows(m, dst.F32[first*len(cols):], band, cols)
	} else {
		kernels.GatherRows(m, dst.F64[first*len(cols):], band, cols)
	}
}

// view is a part of a game that holds no payoffs of its own.
type view struct {
	whole Game
	part  Part
}

func (v view) Size() (rows, cols int) { return len(v.part.Rows), len(v.part.Cols) }

func (v view) Rows(m *kernels.Machine, which []int, buf *kernels.Buffer) (kernels.Block, error) {
	rows := slices.Clone(which)
	for r, k := range which {
		rows[r] = v.part.Rows[k]
	}
	var a kernels.Matrix
	err := eachBand(m, v.whole, rows, len(v.part.Cols), func(first int, band kernels.Block) {
		if first == 0 {
			a = buf.Matrix(len(which), len(v.part.Cols), band.Matrix.EntryBytes())
		}
		pickColumns(m, a, first, band, v.part.Cols)
	})
	return kernels.Block{Matrix: a}, err
}

func (v view) Cols(m *kernels.Machine, which []int, buf *kernels.Buffer) (kernels.Block, error) {
	b, err := view{Transpose(v.whole), Part{v.part.Cols, v.part.Rows}}.Rows(m, which, buf)
	return b, swapped(err)
}

func (v view) Scan(m *kernels.Machine, f kernels.Affine, p kernels.Products) (read int64, err error) {
	rows, cols := v.whole.Size()
	scan, rowPlaces := v.whole.Scan, v.part.Rows
	if s, ok := v.whole.(stored); ok { // the other rows need not be read
		rows, rowPlaces = len(v.part.Rows), nil
		scan = func(m *kernels.Machine, f kernels.Affine, p kernels.Products) (int64, error) {
			return m.Scan(kernels.Block{Matrix: s.Matrix, Index: v.part.Rows, Map: f}, p), m.Err()
		}
	}
	var wide kernels.Products
	if p.X != nil {
		wide.X, wide.RTX = spreadOut(p.X, rowPlaces, rows), make([]float64, cols)
	}
	if p.Y != nil {
		wide.Y, wide.RY = spreadOut(p.Y, v.part.Cols, cols), make([]float64, rows)
	}
	read, err = scan(m, f, wide)
	pickOut(p.RY, wide.RY, rowPlaces)
	pickOut(p.RTX, wide.RTX, v.part.Cols)
	return read, err
}

func (v view) Survey(m *kernels.Machine) (Survey, error) { return Probe(m, v) }

// spreadOut puts v in the given places of n zeros. Nil places mean all.
func spreadOut(v []float64, places []int, n int) []float64 {
	if places == nil {
		return v
	}
	wide := make([]float64, n)
	for k, i := range places {
		wide[i] = v[k]
	}
	return wide
}

// pickOut undoes spreadOut, unless wide is nil.
func pickOut(v, wide []float64, places []int) {
	if places == nil || wide == nil {
		copy(v, wide)
		return
	}
	for k, i := range places {
		v[k] = wide[i]
	}
}
