package game

import "github.com/dgfast/dgfast/kernels"

// CellReader is a Game that gives a few payoffs of a line for less than the whole line costs.
type CellReader interface {
	// Cells sets dst[r·len(cols)+c] to the payoff (rows[r], cols[c]). The lists are in any order.
	Cells(m *kernels.Machine, rows, cols []int, dst []float64) error
}

// AsCellReader returns the way to g's single payoffs, if it has one.
func AsCellReader(g Game) (CellReader, bool) {
	switch own := g.(type) {
	case transposed:
		inner, ok := AsCellReader(own.inner)
		return transposedCells{inner}, ok
	case interface{ onlyWholeLines() bool }:
		if own.onlyWholeLines() {
			return nil, false
		}
	}
	reader, ok := g.(CellReader)
	return reader, ok
}

type transposedCells struct{ inner CellReader }

func (t transposedCells) Cells(m *kernels.Machine, rows, cols []int, dst []float64) error {
	if len(rows) == 1 || len(cols) == 1 {
		return swapped(t.inner.Cells(m, cols, rows, dst))
	}
	turned := make([]float64, len(rows)*len(cols))
	err := t.inner.Cells(m, cols, rows, turned)
	for r := range rows {
		for c := range cols {
			dst[r*len(cols)+c] = turned[c*len(rows)+r]
		}
	}
	return swapped(err)
}

func (s stored) Cells(_ *kernels.Machine, rows, cols []int, dst []float64) error {
	if s.F32 != nil {
		pickCells(s.F32, s.Matrix.Cols, rows, cols, dst)
	} else {
		pickCells(s.F64, s.Matrix.Cols, rows, cols, dst)
	}
	return nil
}

func pickCells[T kernels.Float](data []T, width int, rows, cols []int, dst []float64) {
	if len(cols) == 1 { // a tight loop keeps many cache misses in flight
		data = data[cols[0]:]
		for r, i := range rows {
			dst[r] = float64(data[i*width])
		}
		return
	}
	for r, i := range rows {
		row, out := data[i*width:][:width], dst[r*len(cols):][:len(cols)]
		for c, j := range cols {
			out[c] = float64(row[j])
		}
	}
}

func (c computed[T]) onlyWholeLines() bool { return c.wholeLines }

// Cells makes each run of neighbouring payoffs in one call, along the longer side.
func (c computed[T]) Cells(m *kernels.Machine, rows, cols []int, dst []float64) error {
	if len(cols) == 1 && len(rows) > 1 {
		return c.flipped().Cells(m, cols, rows, dst)
	}
	made := make([]T, len(cols))
	for r, i := range rows {
		for from, to := 0, 1; from < len(cols); from, to = to, to+1 {
			for to < len(cols) && cols[to] == cols[to-1]+1 {
				to++
			}
			if err := c.row(m, i, cols[from], made[from:to]); err != nil {
				return err
			}
		}
		for k, a := range made {
			dst[r*len(cols)+k] = float64(a)
		}
	}
	return nil
}
