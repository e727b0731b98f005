package game

import (
	"slices"
	"sync"

	"github.com/dgfast/dgfast/internal/resident"
	"github.com/dgfast/dgfast/kernels"
)

// lineFunc writes the entries from position `from` on of one row or column.
type lineFunc[T kernels.Float] func(m *kernels.Machine, line, from int, dst []T) error

// computed is a game whose payoffs are made on demand, a line at a time.
type computed[T kernels.Float] struct {
	rows, cols int
	row, col   lineFunc[T]
	wholeLines bool // the functions cannot start in the middle of a line
	surveyAll  bool // reading every payoff once is affordable
}

const (
	// A scan makes stripLines×stripLength entries at a time, which stay in cache
	// until they are summed.
	stripLines  = 8
	stripLength = 4096
	// partialEntries bounds the partial sums of a scan's shards.
	partialEntries = 1 << 23
)

func (c computed[T]) Size() (rows, cols int) { return c.rows, c.cols }

func (c computed[T]) flipped() computed[T] {
	c.rows, c.cols, c.row, c.col = c.cols, c.rows, c.col, c.row
	return c
}

func (c computed[T]) window(first, end int) storable {
	part := c
	part.rows = end - first
	part.row = func(m *kernels.Machine, i, from int, dst []T) error { return c.row(m, first+i, from, dst) }
	part.col = func(m *kernels.Machine, j, from int, dst []T) error { return c.col(m, j, first+from, dst) }
	return part
}

func entries[T kernels.Float](a kernels.Matrix) []T {
	if data, ok := any(a.F32).([]T); ok {
		return data
	}
	return any(a.F64).([]T)
}

func entryBytes[T kernels.Float]() int { return kernels.MatrixOf(0, 0, []T{}).EntryBytes() }

func (c computed[T]) Rows(m *kernels.Machine, which []int, buf *kernels.Buffer) (kernels.Block, error) {
	a := buf.Matrix(len(which), c.cols, entryBytes[T]())
	data := entries[T](a)
	err := m.Try(len(which), func(r int) error { return c.row(m, which[r], 0, data[r*c.cols:][:c.cols]) })
	return kernels.Block{Matrix: a}, err
}

func (c computed[T]) Cols(m *kernels.Machine, which []int, buf *kernels.Buffer) (kernels.Block, error) {
	return c.flipped().Rows(m, which, buf)
}

// store computes all the payoffs, each thread touching the pages that it fills.
func (c computed[T]) store(m *kernels.Machine, progress func(rows int)) (Game, error) {
	const bandEntries = 1 << 21
	data := kernels.Alloc[T](c.rows * c.cols)
	band := max(1, bandEntries/c.cols)
	err := m.Try((c.rows+band-1)/band, func(task int) error {
		end := min((task+1)*band, c.rows)
		for i := task * band; i < end; i++ {
			if err := c.row(m, i, 0, data[i*c.cols:][:c.cols]); err != nil {
				return err
			}
		}
		progress(end - task*band)
		return nil
	})
	if err != nil {
		return nil, err
	}
	return FromSlice(c.rows, c.cols, data)
}

func (c computed[T]) Survey(m *kernels.Machine) (Survey, error) {
	if !c.surveyAll {
		return Probe(m, c)
	}
	return surveyBy(c.sweep, m, c.rows, c.cols)
}

// sweepFunc computes the products of p in one read. If e is not nil, it is widened to the entries.
type sweepFunc func(m *kernels.Machine, f kernels.Affine, p kernels.Products, e *kernels.Extremes) (read int64, err error)

// surveyBy reads every payoff once.
func surveyBy(sweep sweepFunc, m *kernels.Machine, rows, cols int) (Survey, error) {
	p, e := uniformProducts(m, rows, cols), kernels.NoExtremes()
	read, err := sweep(m, kernels.Affine{}, p, &e)
	return Survey{Min: e.Min, Max: e.Max, Exact: true, RowMeans: p.RY, ColMeans: p.RTX, Read: read}, err
}

// Scan makes only the rows that X uses and the columns that Y uses, unless that
// is more than making every entry once.
func (c computed[T]) Scan(m *kernels.Machine, f kernels.Affine, p kernels.Products) (read int64, err error) {
	if bothDense(p) {
		return c.sweep(m, f, p, nil)
	}
	if p.X != nil {
		if read, err = c.sweep(m, f, kernels.Products{X: p.X, RTX: p.RTX}, nil); err != nil {
			return 0, err
		}
	}
	if p.Y == nil {
		return read, nil
	}
	more, err := c.flipped().sweep(m, f, kernels.Products{X: p.Y, RTX: p.RY}, nil)
	return read + more, err
}

// bothDense reports whether the rows that X uses and the columns that Y uses hold more entries than the game.
func bothDense(p kernels.Products) bool {
	return p.X != nil && p.Y != nil && float64(len(support(p.X)))/float64(len(p.X))+float64(len(support(p.Y)))/float64(len(p.Y)) > 1
}

// upTo lists 0, …, n−1.
func upTo(n int) []int {
	index := make([]int, n)
	for i := range index {
		index[i] = i
	}
	return index
}

// addShards sets sum to the total of the vectors that follow each other in partial.
func addShards(m *kernels.Machine, partial, sum []float64) {
	ones := slices.Repeat([]float64{1}, len(partial)/len(sum))
	m.Scan(kernels.Block{Matrix: kernels.MatrixOf(len(ones), len(sum), partial)}, kernels.Products{X: ones, RTX: sum})
}

func support(v []float64) (index []int) {
	for i, w := range v {
		if w != 0 {
			index = append(index, i)
		}
	}
	return index
}

// sweep computes Rᵀx, and Ry if p has a Y, in shards of rows whose sums are
// added in order. If e is not nil, it is widened to the entries.
func (c computed[T]) sweep(m *kernels.Machine, f kernels.Affine, p kernels.Products, e *kernels.Extremes) (int64, error) {
	lines := support(p.X)
	if p.Y != nil {
		lines = upTo(c.rows)
		clear(p.RY)
	}
	shards := max(1, min(len(lines)/(2*stripLines), resident.Scratch(partialEntries, 8)/c.cols, 256))
	partial := make([]float64, shards*c.cols)
	var mu sync.Mutex
	err := m.Try(shards, func(s int) error {
		own := p
		own.RTX = partial[s*c.cols:][:c.cols]
		seen, err := c.sweepShard(m, f, own, lines[s*len(lines)/shards:(s+1)*len(lines)/shards], e != nil)
		if e != nil {
			mu.Lock()
			defer mu.Unlock()
			*e = e.Union(seen)
		}
		return err
	})
	if err != nil {
		return 0, err
	}
	addShards(m, partial, p.RTX)
	return int64(len(lines)) * int64(c.cols), m.Err()
}

var strips = sync.Pool{New: func() any { return new(kernels.Buffer) }}

func (c computed[T]) sweepShard(m *kernels.Machine, f kernels.Affine, p kernels.Products, lines []int, extremes bool) (kernels.Extremes, error) {
	buf := strips.Get().(*kernels.Buffer)
	defer strips.Put(buf)
	length := stripLength
	if c.wholeLines {
		length = c.cols
	}
	seen := kernels.NoExtremes()
	x, ry := make([]float64, stripLines), make([]float64, stripLines)
	for ; len(lines) > 0 && m.Err() == nil; lines = lines[min(stripLines, len(lines)):] {
		group := lines[:min(stripLines, len(lines))]
		for from := 0; from < c.cols; from += length {
			width := min(length, c.cols-from)
			strip := buf.Matrix(len(group), width, entryBytes[T]())
			for r, i := range group {
				x[r] = p.X[i]
				if err := c.row(m, i, from, entries[T](strip)[r*width:][:width]); err != nil {
					return seen, err
				}
			}
			part := kernels.Products{X: x[:len(group)], RTX: p.RTX[from:][:width]}
			if p.Y != nil {
				part.Y, part.RY = p.Y[from:][:width], ry[:len(group)]
			}
			if extremes {
				m.Accumulate(kernels.Block{Matrix: strip}, part, &seen)
			} else {
				m.Accumulate(kernels.Block{Matrix: strip, Map: f}, part, nil)
			}
			for r, sum := range part.RY {
				p.RY[group[r]] += sum
			}
		}
	}
	return seen, nil
}
