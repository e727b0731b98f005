package game

import (
	"fmt"

	"github.com/dgfast/dgfast/engine/internal/vec"
	"github.com/dgfast/dgfast/kernels"
)

// FromRows returns the game with the given rows, which it copies.
func FromRows(payoffs [][]float64) (Game, error) {
	rows, cols := len(payoffs), 0
	if rows > 0 {
		cols = len(payoffs[0])
	}
	for i, row := range payoffs {
		if len(row) != cols {
			return nil, fmt.Errorf("row %d has %d payoffs, but row 0 has %d", i, len(row), cols)
		}
	}
	data := kernels.Alloc[float64](rows * cols)
	for i, row := range payoffs {
		copy(data[i*cols:], row)
	}
	return FromSlice(rows, cols, data)
}

// FromSlice returns the game whose payoffs lie row by row in data. It neither
// copies nor reads them: a payoff that is not finite is reported by the solve.
func FromSlice[T kernels.Float](rows, cols int, data []T) (Game, error) {
	if err := checkShape(rows, cols); err != nil {
		return nil, err
	}
	if len(data)/rows != cols || len(data)%rows != 0 {
		return nil, fmt.Errorf("%d payoffs do not make %d lines of %d", len(data), rows, cols)
	}
	return stored{kernels.MatrixOf(rows, cols, data)}, nil
}

// FromColumnMajor is FromSlice for payoffs that lie column by column.
func FromColumnMajor[T kernels.Float](rows, cols int, data []T) (Game, error) {
	g, err := FromSlice(cols, rows, data)
	if err != nil {
		return nil, err
	}
	return Transpose(g), nil
}

// stored is a game in memory, or in a mapped file, row by row.
type stored struct{ kernels.Matrix }

func (s stored) Size() (rows, cols int) { return s.Matrix.Rows, s.Matrix.Cols }

func (s stored) Rows(_ *kernels.Machine, which []int, _ *kernels.Buffer) (kernels.Block, error) {
	return kernels.Block{Matrix: s.Matrix, Index: which}, nil
}

func (s stored) Cols(m *kernels.Machine, which []int, buf *kernels.Buffer) (kernels.Block, error) {
	columns := buf.Matrix(len(which), s.Matrix.Rows, s.EntryBytes())
	m.GatherColumns(columns, s.Matrix, which)
	return kernels.Block{Matrix: columns}, m.Err()
}

func (s stored) Scan(m *kernels.Machine, f kernels.Affine, p kernels.Products) (int64, error) {
	return m.Scan(kernels.Block{Matrix: s.Matrix, Map: f}, p), m.Err()
}

func (s stored) Survey(m *kernels.Machine) (Survey, error) {
	rows, cols := s.Size()
	p := uniformProducts(m, rows, cols)
	e := m.ScanExtremes(s.Matrix, p)
	if err := m.Err(); err != nil {
		return Survey{}, err
	}
	for i, mean := range p.RY {
		for j := 0; j < cols && !finite(mean); j++ {
			if a := s.At(i, j); !finite(a) {
				return Survey{}, notFinite(i, j, a)
			}
		}
	}
	return Survey{Min: e.Min, Max: e.Max, Exact: true, RowMeans: p.RY, ColMeans: p.RTX, Read: int64(rows) * int64(cols)}, nil
}

func uniformProducts(m *kernels.Machine, rows, cols int) kernels.Products {
	n := rows + cols
	room := make([]float64, 2*n)
	vec.Over(m, n, func(from, to int) {
		setAll(room[min(from, rows):min(to, rows)], 1/float64(rows))
		setAll(room[max(from, rows):max(to, rows)], 1/float64(cols))
	})
	return kernels.Products{X: room[:rows:rows], Y: room[rows:n:n], RY: room[n : n+rows : n+rows], RTX: room[n+rows:]}
}

func setAll(v []float64, value float64) {
	for i := range v {
		v[i] = value
	}
}
