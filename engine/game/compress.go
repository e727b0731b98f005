package game

import (
	"fmt"
	"slices"
	"sync/atomic"

	"github.com/dgfast/dgfast/kernels"
)

// Index is the type of a sparse game's indices.
type Index interface{ int | int32 | int64 }

// FromCoordinates returns the sparse game that has payoffs[k] in row rowIndex[k]
// and column colIndex[k], counting from 0, and 0 elsewhere. Payoffs for one cell
// are added up, as SciPy does. It copies its arguments, on all cores if they are long.
func FromCoordinates[I Index, T kernels.Float](rows, cols int, rowIndex, colIndex []I, payoffs []T) (Game, error) {
	if err := checkShape(rows, cols); err != nil {
		return nil, err
	}
	if len(rowIndex) != len(payoffs) || len(colIndex) != len(payoffs) {
		return nil, fmt.Errorf("%d row indices and %d column indices do not match %d payoffs", len(rowIndex), len(colIndex), len(payoffs))
	}
	return compressOnAllCores(listing[I, T]{rows, cols, listedRows(rowIndex), colIndex, payoffs})
}

// FromCompressed is FromCoordinates for compressed rows (CSR): row i has the payoffs
// from start[i] up to start[i+1]. For compressed columns, use [Transpose].
func FromCompressed[I Index, T kernels.Float](rows, cols int, start, colIndex []I, payoffs []T) (Game, error) {
	if err := checkShape(rows, cols); err != nil {
		return nil, err
	}
	if len(start) != rows+1 || len(colIndex) != len(payoffs) {
		return nil, fmt.Errorf("%d offsets and %d indices do not match %d lines with %d payoffs", len(start), len(colIndex), rows, len(payoffs))
	}
	for i, at := range start {
		if i == 0 && at != 0 || i > 0 && at < start[i-1] || int64(at) > int64(len(payoffs)) || i == rows && int(at) != len(payoffs) {
			return nil, fmt.Errorf("offset %d is %d, but the offsets must rise from 0 to the number of payoffs, %d", i, at, len(payoffs))
		}
	}
	return compressOnAllCores(listing[I, T]{rows, cols, compressedRows(start), colIndex, payoffs})
}

// IndexError reports a sparse game's payoff that lies outside its shape. Its numbers
// count from 0.
type IndexError struct {
	Entry      int
	Row, Col   int64
	Rows, Cols int
}

func (e *IndexError) Error() string {
	return fmt.Sprintf("entry %d lies at (%d, %d), outside the %d×%d game", e.Entry, e.Row, e.Col, e.Rows, e.Cols)
}

func compressOnAllCores[I Index, T kernels.Float](e listing[I, T]) (Game, error) {
	m, err := kernels.New("auto", 0)
	if err != nil {
		return nil, err
	}
	return compress(m, e, func() {})
}

// compress sorts the entries by column, and then by row, which brings repeated cells
// together in their given order. It takes 38 bytes for each, and calls read once it has done with the listing.
func compress[I Index, T kernels.Float](m *kernels.Machine, e listing[I, T], read func()) (Game, error) {
	if err := e.check(m); err != nil {
		return nil, err
	}
	s := &sorter{m: m}
	dealt := deal(s, e)
	read()
	byRow, err := s.merged(s.transpose(s.finish(dealt), false))
	if err != nil {
		return nil, err
	}
	byColumn := s.transpose(byRow, true)
	s.free()
	if fitSingles(m, byRow.F64) {
		byRow, byColumn = narrowed(m, byRow), narrowed(m, byColumn)
	}
	if err := m.Err(); err != nil {
		return nil, err
	}
	return newCompressed(byRow, byColumn), nil
}

// check reports the first bad entry.
func (e listing[I, T]) check(m *kernels.Machine) error {
	list := pieces(len(e.payoffs))
	return m.Try(list.count(), func(piece int) error {
		from, to := list.at(piece)
		return e.findRows.each(from, to, func(first int, rows []int64) error {
			cols, payoffs := e.colIndex[first:][:len(rows)], e.payoffs[first:][:len(rows)]
			for k, i := range rows {
				switch j := int64(cols[k]); {
				case i < 0 || i >= int64(e.rows) || j < 0 || j >= int64(e.cols):
					return &IndexError{Entry: first + k, Row: i, Col: j, Rows: e.rows, Cols: e.cols}
				case !finite(float64(payoffs[k])):
					return notFinite(int(i), int(j), float64(payoffs[k]))
				}
			}
			return nil
		})
	})
}

// stretch is some neighbouring rows of a sparse matrix, and the place of their entries.
type stretch struct {
	firstRow, endRow int
	from, to         int64
}

// stretches cuts a's rows into pieces with about as many entries each.
func stretches(a kernels.Sparse) []stretch {
	list := pieces(len(a.Index))
	parts, first := make([]stretch, list.count()), 0
	for piece := range parts {
		end := a.Rows
		if _, to := list.at(piece); piece < len(parts)-1 {
			end, _ = slices.BinarySearch(a.Start, int64(to))
		}
		parts[piece], first = stretch{first, end, a.Start[first], a.Start[end]}, end
	}
	return parts
}

// merged adds up the repeated cells of sorted rows, and drops zeros. It reuses a's room.
func (s *sorter) merged(a kernels.Sparse) (kernels.Sparse, error) {
	if err := s.m.Err(); err != nil {
		return a, err
	}
	parts := stretches(a)
	if err := s.m.Try(len(parts), func(piece int) error { return parts[piece].merge(a) }); err != nil {
		return a, err
	}
	places, kept := make([]int64, len(parts)), int64(0)
	for piece, p := range parts {
		places[piece], kept = kept, kept+p.to-p.from
	}
	if kept == parts[len(parts)-1].to { // there are no gaps to close
		a.Index, a.F64 = a.Index[:kept], a.F64[:kept]
		return a, nil
	}
	closed := a
	closed.Index, closed.F64 = s.take(int(kept))
	s.m.Each(len(parts), func(piece int) {
		p, at := parts[piece], places[piece]
		copy(closed.Index[at:], a.Index[p.from:p.to])
		copy(closed.F64[at:], a.F64[p.from:p.to])
		for i := p.firstRow; i < p.endRow; i++ {
			closed.Start[i+1] -= p.from - at
		}
	})
	s.spare = a
	return closed, s.m.Err()
}

// merge merges the stretch in place, and moves its end.
func (p *stretch) merge(a kernels.Sparse) error {
	k, kept := p.from, p.from
	for i := p.firstRow; i < p.endRow; i++ {
		for end := a.Start[i+1]; k < end; {
			j, sum := a.Index[k], 0.0
			for ; k < end && a.Index[k] == j; k++ {
				sum += a.F64[k]
			}
			if !finite(sum) {
				return notFinite(i, int(j), sum)
			}
			if sum != 0 {
				a.Index[kept], a.F64[kept] = j, sum
				kept++
			}
		}
		a.Start[i+1] = kept
	}
	p.to = kept
	return nil
}

// fitSingles reports whether float32 holds the values exactly.
func fitSingles(m *kernels.Machine, values []float64) bool {
	var inexact atomic.Bool
	pieces(len(values)).each(m, func(_, from, to int) {
		if !inexact.Load() && slices.ContainsFunc(values[from:to], func(v float64) bool { return float64(float32(v)) != v }) {
			inexact.Store(true)
		}
	})
	return !inexact.Load()
}

// narrowed moves a to float32.
func narrowed(m *kernels.Machine, a kernels.Sparse) kernels.Sparse {
	doubles, singles := a.F64, kernels.Alloc[float32](len(a.F64))
	pieces(len(doubles)).each(m, func(_, from, to int) {
		for k, v := range doubles[from:to] {
			singles[from+k] = float32(v)
		}
	})
	kernels.Release(doubles)
	a.F32, a.F64 = singles, nil
	return a
}
